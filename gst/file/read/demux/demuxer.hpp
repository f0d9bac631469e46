// Opens the right PacketSource for a file, and puts its packets on one continuous clock that starts
// at zero. It also seeks.
#pragma once

#include <atomic>
#include <deque>
#include <memory>
#include <set>

#include "file/input_location.hpp"
#include "file/read/demux/jump_remover.hpp"
#include "file/read/demux/packet_source.hpp"
#include "file/read/input/file_format.hpp"

namespace itu::file {

// Only one thread may use it at a time.
class Demuxer {
 public:
  // It throws Error at once if the file is missing or its format is not allowed. It does not touch
  // a pipe, so it never blocks. Later waits for a pipe end once `is_cancelled` is set.
  Demuxer(InputLocation input, const std::atomic<bool>& is_cancelled, Reporter& reporter);

  // Reads the header and the first packets. Call it once, before the functions below. Throws Error.
  void open();

  [[nodiscard]] const InputLocation& input() const { return input_; }
  // This does not change after open(), so any thread may read it.
  [[nodiscard]] const FileInfo& info() const { return info_; }
  // Returns the next packet of video, sound or captions, or nothing at the end. Captions come
  // before their pictures.
  std::optional<Packet> read();
  // After this, read() gives all the packets that are needed to decode every stream from `time`.
  void seek(Nanoseconds time);
  // Call this at the end of the file. It returns the time until which the stream's last frame is
  // held, if the file states one that is plausible.
  [[nodiscard]] std::optional<Nanoseconds> plausible_end(const Stream& stream) const;

 private:
  void probe();
  std::unique_ptr<InputFile> take_file();
  std::unique_ptr<PacketSource> open_source();
  void scan_first_packets();
  bool read_ahead();
  void enqueue(Packet packet);
  void warn_of_late_stream(const Packet& packet);
  void report_damage();
  bool try_seek(Nanoseconds from, Nanoseconds time);
  [[nodiscard]] const Stream& stream_of(const Packet& packet) const {
    return info_.streams.at(packet.stream());
  }

  InputLocation input_;
  const std::atomic<bool>& is_cancelled_;
  Reporter& reporter_;
  FileFormat format_;
  // The file that probe() has opened, until a source takes it.
  std::unique_ptr<InputFile> probed_file_;
  std::unique_ptr<PacketSource> source_;
  FileInfo info_;
  JumpRemover jump_remover_{info_};
  // The time on the file's clock that becomes zero on ours.
  Nanoseconds origin_ = 0;
  // These two are still on the file's clock.
  std::deque<Packet> queue_;
  std::vector<Damage> damage_;
  std::vector<std::pair<Nanoseconds, Nanoseconds>> jumps_;  // the time and size of each
  bool has_jumped_ = false;
  bool is_damaged_ = false;
  bool has_caption_track_ = false;
  std::set<int> late_streams_;
};

}  // namespace itu::file
