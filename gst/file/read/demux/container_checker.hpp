// Finds the damage that a container shows without decoding, such as lost packets or an early end.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <vector>

#include "file/libav_log.hpp"
#include "file/read/damage.hpp"
#include "file/read/demux/header_extras.hpp"
#include "file/read/input/file_format.hpp"

namespace itu::file {

class ContainerChecker {
 public:
  ContainerChecker(const InputFile& file, Family family) : file_{file}, family_{family} {}

  // Call this after the header has been read, and before the first packet.
  void start(AVFormatContext& format);
  void check(const LogLine& line);
  // The packet's timestamps must still be in its stream's time base.
  void check(const AVPacket& packet, const AVStream& stream);
  void on_seek();
  // Call this at the end of the file. `length` is the duration that the file states.
  void finish(const AVFormatContext& format, const HeaderExtras& extras,
              std::optional<Nanoseconds> length);

  void add(Damage damage);
  std::vector<Damage> take_damage() { return std::exchange(damage_, {}); }

 private:
  struct StreamProgress {
    std::int64_t packets = 0;
    // These two are in the stream's time base.
    std::optional<std::int64_t> last_timestamp;
    std::int64_t longest_step = 1;
    // The byte offset of each frame in AVI's index, and the entry that was read last.
    std::vector<std::int64_t> indexed_offsets;
    std::optional<std::ptrdiff_t> last_entry;
    std::int64_t skipped_entries = 0;
  };

  void check_continuity_error();
  void check_avi_index(const AVPacket& packet, StreamProgress& progress);
  [[nodiscard]] bool ends_inside_packet(const AVFormatContext& format) const;
  [[nodiscard]] std::int64_t missing_frame_count(const AVStream& stream) const;

  const InputFile& file_;
  Family family_;
  std::map<int, StreamProgress> streams_;
  bool has_started_ = false;
  bool has_seeked_ = false;
  // The PIDs whose last continuity error lay between two PES packets, as it does at a splice.
  std::set<int> spliced_pids_;
  // The byte offset and size of the last video packet. In a transport stream, any packet counts.
  std::int64_t last_offset_ = -1;
  std::int64_t last_size_ = 0;
  std::optional<Nanoseconds> earliest_;
  Nanoseconds reached_ = 0;
  std::vector<Damage> damage_;
};

}  // namespace itu::file
