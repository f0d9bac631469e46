// The one file that is read. FFmpeg gets its bytes from here, and never sees its name.
#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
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
  // Of a pipe, the bytes that have come so far.
  [[nodiscard]] std::int64_t size() const;
  // Leaves io() where it is. It fills only as much as the file has, and for a pipe nothing.
  void read_at(std::int64_t offset, std::span<std::uint8_t> bytes) const;
  // Throws ReadError if the system has failed to read, which must not pass for the file's end.
  void check() const;

  // Until resume(), the file seems to end where the library has come to in it.
  void feign_end();
  // False if the end was not feigned.
  bool resume();

 private:
  int read(std::span<std::uint8_t> bytes);
  std::int64_t seek(std::int64_t offset, int whence);

  const std::atomic<bool>& is_cancelled_;
  int descriptor_;
  bool is_seekable_ = false;
  std::int64_t position_ = 0;
  int failure_ = 0;  // an errno
  bool feigns_end_ = false;
  // Bytes of a pipe that the library has given back.
  std::vector<std::uint8_t> unread_;
  AVIOContext* io_ = nullptr;
};

}  // namespace itu::file
