// Turns a request into the facts for one input, by looking at a few of its frames. Whatever cannot
// be done is refused here, before the long work starts.
#pragma once

#include "conform/request.hpp"
#include "elements/caps/hdr_metadata.hpp"
#include "engine/cadence/timecode_mapper.hpp"
#include "engine/sdi/ancillary/cdp.hpp"
#include "sound/decode.hpp"

namespace tool {

struct Plan {
  const itu::System* system = nullptr;  // Without it, only the colour changes.
  itu::SystemVariant variant;
  TimeWindow window;
  itu::Rational speed = 1;
  // If this is set, it replaces the input's timecode, from the programme's first frame on.
  std::optional<itu::RatedTimecode> timecode;
  // This is the programme's length in the output. It is known only if the request edits it.
  itu::Rational seconds;
  // These bring back the caption that is on screen, or is being loaded, where the window starts.
  std::vector<itu::Triplet> opening_captions;
  // A file must know of its captions, AFD and HDR metadata from its first frame on, so a line-up
  // copies these.
  Owned<GstBuffer> first_frame;
  itu::HdrMetadata hdr;

  // If this is set, the sound is processed in a pass of its own. Otherwise it flows beside the
  // video.
  std::optional<SoundRange> sound_range;
  std::vector<StreamInfo> sounds;
  std::vector<std::string> changes;  // Each is a sentence for the user.

  // Returns `seconds` in frames of `system`.
  [[nodiscard]] itu::FrameNumber frames() const {
    return static_cast<itu::FrameNumber>((seconds * system->frame_rate).round());
  }
  // Returns the element that conforms the video, which is named `first`, in the syntax of
  // gst-launch.
  [[nodiscard]] std::string converter() const;
};

// Returns true if make_plan() reads the input, which then must not be a pipe.
bool plan_reads_input(const Request& request);
// Throws itu::Error.
Plan make_plan(const Request& request, const InputFile& input);

// Throws itu::Error if the stream cannot be decoded.
void check_decodable(const StreamInfo& sound);

}  // namespace tool
