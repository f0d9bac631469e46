// A QuickTime movie whose edit lists cut and rearrange its tracks. FFmpeg follows only a plain trim
// exactly, so here each track is read without its edit list, and placed edit by edit.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "file/read/container.hpp"

namespace itu::file {

class EditedMovie final : public PacketSource {
 public:
  // `open_track` gives a container that reads just that stream, and ignores edit lists.
  EditedMovie(Contents contents, const std::function<std::unique_ptr<Container>(int)>& open_track);

  // True if some track has more than one edit that is not empty, and all play at normal speed.
  static bool is_needed_for(const Contents& contents);

  [[nodiscard]] Contents contents() const override { return contents_; }
  std::optional<Packet> read() override;
  bool seek(Nanoseconds time) override;
  std::vector<Damage> take_damage() override;

 private:
  // An edit that is not empty.
  struct Clip {
    TimeSpan shown;  // in the movie
    Nanoseconds media_start = 0;
  };
  struct Track {
    const Stream* stream = nullptr;
    std::unique_ptr<Container> container;
    std::vector<Clip> clips;
    std::size_t clip = 0;
    bool is_clip_new = true;
    std::optional<Packet> next;
  };

  static void enter(Track& track, std::size_t clip, Nanoseconds from);
  static void advance(Track& track);

  Contents contents_;
  std::vector<Track> tracks_;
};

}  // namespace itu::file
