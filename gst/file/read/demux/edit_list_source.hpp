// Reads a QuickTime movie whose edit lists cut and rearrange its tracks. FFmpeg follows only a
// plain trim exactly, so each track is read without its edit list, and placed edit by edit.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "file/read/demux/container_source.hpp"

namespace itu::file {

class EditListSource final : public PacketSource {
 public:
  // `open_track` must return a source that reads only that stream, and ignores edit lists.
  EditListSource(FileInfo info,
                 const std::function<std::unique_ptr<ContainerSource>(int)>& open_track);

  // Returns true for a seekable file in which a track has several clips, and none changes speed.
  static bool is_needed_for(const FileInfo& info);

  [[nodiscard]] FileInfo info() const override { return info_; }
  std::optional<Packet> read() override;
  bool seek(Nanoseconds time) override;
  std::vector<Damage> take_damage() override;

 private:
  // A clip is an edit that shows some media.
  struct Clip {
    TimeSpan shown;  // on the movie's timeline
    Nanoseconds media_start = 0;
  };
  struct Track {
    const Stream* stream = nullptr;
    std::unique_ptr<ContainerSource> container;
    std::vector<Clip> clips;
    std::size_t clip = 0;
    bool is_clip_new = true;
    std::optional<Packet> next;
  };

  static void start_clip(Track& track, std::size_t clip, Nanoseconds from);
  static void read_next(Track& track);

  FileInfo info_;
  std::vector<Track> tracks_;
};

}  // namespace itu::file
