// Damage that a container shows without any decoding: lost packets, and an early end.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <vector>

#include "file/library_log.hpp"
#include "file/read/damage.hpp"
#include "file/read/formats.hpp"
#include "file/read/header_extras.hpp"

namespace itu::file {

class Completeness {
 public:
  Completeness(const InputFile& file, Family family) : file_{file}, family_{family} {}

  // The header has been read, and no packet yet.
  void start(AVFormatContext& format);
  void follow(const LogLine& line);
  // Its times are still in its stream's own steps.
  void follow(const AVPacket& packet, const AVStream& stream);
  void follow_seek();
  // The library has come to the end. `length` is the one that the file states.
  void finish(const AVFormatContext& format, const HeaderExtras& extras,
              std::optional<Nanoseconds> length);

  void add(Damage damage);
  std::vector<Damage> take_damage() { return std::exchange(damage_, {}); }

 private:
  struct Progress {
    std::int64_t packets = 0;
    // These two are in the stream's own steps.
    std::optional<std::int64_t> last_stamp;
    std::int64_t longest_step = 1;
    // Where AVI's index says that each frame is, and which of those was read last.
    std::vector<std::int64_t> indexed_offsets;
    std::optional<std::ptrdiff_t> last_entry;
    std::int64_t skipped_entries = 0;
  };

  void follow_continuity_error();
  void follow_index(const AVPacket& packet, Progress& progress);
  [[nodiscard]] bool ends_inside_packet(const AVFormatContext& format) const;
  [[nodiscard]] std::int64_t frames_lacking(const AVStream& stream) const;

  const InputFile& file_;
  Family family_;
  std::map<int, Progress> streams_;
  bool has_started_ = false;
  bool has_sought_ = false;
  // The PIDs whose last continuity error lay between two PES packets, as it does at a splice.
  std::set<int> spliced_pids_;
  // The last packet of video, or of any stream in a transport stream, in bytes.
  std::int64_t last_offset_ = -1;
  std::int64_t last_size_ = 0;
  std::optional<Nanoseconds> earliest_;
  Nanoseconds reached_ = 0;
  std::vector<Damage> damage_;
};

}  // namespace itu::file
