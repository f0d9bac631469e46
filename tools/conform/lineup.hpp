// The bars with tone, the slate and the black that go ahead of a programme. They are timed as
// British broadcasters ask, in seconds of timecode.
#pragma once

#include "conform/programme_sound.hpp"
#include "sound/track_feeder.hpp"

namespace tool {

class Lineup {
 public:
  // The plan must have a system and a timecode.
  Lineup(const Request& request, const Plan& plan, const ProgrammeSound& sound);

  // Returns the sources in the syntax of gst-launch. Each links to the element named `join`.
  [[nodiscard]] std::string sources(const std::string& caps) const;
  void set_slate(const Pipeline& pipeline) const { pipeline.set("slate", "text", slate_); }

  [[nodiscard]] itu::FrameNumber frames() const;
  [[nodiscard]] SoundLeader sound_leader() const;
  // Returns a sentence for the user.
  [[nodiscard]] std::string description() const;

 private:
  [[nodiscard]] bool is_hdr() const {
    return plan_.variant.dynamic_range != itu::DynamicRange::sdr;
  }

  const Plan& plan_;
  itu::TimecodeCounter counter_;
  double tone_level_;  // in dBFS
  std::string slate_;
};

}  // namespace tool
