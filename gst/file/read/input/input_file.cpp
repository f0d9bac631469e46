#include "file/read/input/input_file.hpp"

#include <fcntl.h>
#include <glib.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "engine/base/error.hpp"
#include "file/input_location.hpp"

namespace itu::file {

InputFile::InputFile(const std::string& location, const std::atomic<bool>& is_cancelled)
    : is_cancelled_{is_cancelled},
      // A named pipe with no writer must not block here, where nothing could cancel the wait.
      descriptor_{location == kStandardInput
                      ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                      : open(location.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)} {
  if (descriptor_ < 0)
    throw ReadError{"The file cannot be opened: {}. Check its name.", g_strerror(errno)};
  struct stat status {};
  is_seekable_ = fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode);

  constexpr int kBufferBytes = 1 << 16;
  const auto on_read = [](void* self, std::uint8_t* bytes, int size) {
    return static_cast<InputFile*>(self)->read({bytes, static_cast<std::size_t>(size)});
  };
  const auto on_seek = [](void* self, std::int64_t offset, int whence) {
    return static_cast<InputFile*>(self)->seek(offset, whence);
  };
  io_ = avio_alloc_context(static_cast<std::uint8_t*>(av_malloc(kBufferBytes)), kBufferBytes, 0,
                           this, on_read, nullptr, is_seekable_ ? +on_seek : nullptr);
  if (io_ == nullptr) throw std::bad_alloc{};
}

InputFile::~InputFile() {
  av_freep(&io_->buffer);
  avio_context_free(&io_);
  close(descriptor_);
}

std::int64_t InputFile::size() const {
  struct stat status {};
  return is_seekable_ && fstat(descriptor_, &status) == 0 ? status.st_size : position_;
}

void InputFile::read_at(std::int64_t offset, std::span<std::uint8_t> bytes) const {
  if (pread(descriptor_, bytes.data(), bytes.size(), offset) < 0) std::ranges::fill(bytes, 0);
}

void InputFile::check() const {
  if (failure_ != 0)
    throw ReadError{"The file cannot be read: {}. Check it and its disk.", g_strerror(failure_)};
}

void InputFile::simulate_end() {
  const std::span buffered{io_->buf_ptr, io_->buf_end};
  if (!is_seekable_) unread_.insert(unread_.begin(), buffered.begin(), buffered.end());
  position_ = io_->pos -= std::ssize(buffered);
  io_->buf_end = io_->buf_ptr;
  simulates_end_ = true;
}

bool InputFile::resume() {
  if (simulates_end_) io_->eof_reached = 0;
  return std::exchange(simulates_end_, false);
}

int InputFile::read(std::span<std::uint8_t> bytes) {
  constexpr int kPollMilliseconds = 50;
  if (simulates_end_) return AVERROR_EOF;
  if (const std::size_t count = std::min(unread_.size(), bytes.size()); count > 0) {
    std::copy_n(unread_.begin(), count, bytes.begin());
    unread_.erase(unread_.begin(), unread_.begin() + static_cast<std::ptrdiff_t>(count));
    position_ += static_cast<std::int64_t>(count);
    return static_cast<int>(count);
  }
  while (is_seekable_ || !is_cancelled_) {
    pollfd wanted{descriptor_, POLLIN, 0};
    if (!is_seekable_ && poll(&wanted, 1, kPollMilliseconds) <= 0) continue;
    const ssize_t count = is_seekable_ ? pread(descriptor_, bytes.data(), bytes.size(), position_)
                                       : ::read(descriptor_, bytes.data(), bytes.size());
    if (count >= 0) {
      position_ += count;
      return count > 0 ? static_cast<int>(count) : AVERROR_EOF;
    }
    // A damaged index can point beyond the largest offset that the system accepts.
    if (errno == EINVAL || errno == EOVERFLOW) return AVERROR_EOF;
    if (errno != EINTR && errno != EAGAIN) return AVERROR(failure_ = errno);
  }
  return AVERROR_EXIT;
}

std::int64_t InputFile::seek(std::int64_t offset, int whence) {
  if ((whence & AVSEEK_SIZE) != 0) return size();
  // FFmpeg has already turned every other kind of seek into an absolute one.
  if ((whence & ~AVSEEK_FORCE) != SEEK_SET || offset < 0) return AVERROR(EINVAL);
  return position_ = offset;
}

}  // namespace itu::file
