// Gives FFmpeg the bytes of one file or pipe. FFmpeg never sees the name, so it cannot take it for
// a URL or a pattern.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "file/libav.hpp"

namespace itu::file {

class InputFile {
 public:
  // Throws ReadError. A wait for a pipe ends once `is_cancelled` is set.
  InputFile(const std::string& location, const std::atomic<bool>& is_cancelled);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  [[nodiscard]] AVIOContext* io() const { return io_; }
  [[nodiscard]] bool is_seekable() const { return is_seekable_; }
  // Returns the size in bytes. For a pipe, that is the number of bytes read so far.
  [[nodiscard]] std::int64_t size() const;
  // Reads without moving io(). It fills only as much as the file has, and gets nothing from a pipe.
  void read_at(std::int64_t offset, std::span<std::uint8_t> bytes) const;
  // Throws ReadError if a read has failed, so that the failure is not mistaken for the file's end.
  void check() const;

  // Makes the file seem to end at FFmpeg's current position, until resume() is called.
  void simulate_end();
  // Returns false if no end was being simulated.
  bool resume();

 private:
  int read(std::span<std::uint8_t> bytes);
  std::int64_t seek(std::int64_t offset, int whence);

  const std::atomic<bool>& is_cancelled_;
  int descriptor_;
  bool is_seekable_ = false;
  std::int64_t position_ = 0;
  int failure_ = 0;  // an errno
  bool simulates_end_ = false;
  // The bytes of a pipe that simulate_end() took back from FFmpeg's buffer.
  std::vector<std::uint8_t> unread_;
  AVIOContext* io_ = nullptr;
};

}  // namespace itu::file
