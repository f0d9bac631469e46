// Listens to what FFmpeg logs, because much damage is reported in no other way.
#pragma once

#include <string>
#include <string_view>

#include "file/libav.hpp"

namespace itu::file {

struct LogLine {
  int level = AV_LOG_INFO;
  // The library's format string, which names the kind of message whatever its figures.
  std::string_view pattern;
  std::string text;  // empty for the library's levels of debugging
  // Null unless a decoder or a parser wrote it.
  const AVCodecContext* codec = nullptr;

  [[nodiscard]] bool is_error() const { return level <= AV_LOG_ERROR; }
  [[nodiscard]] bool starts_with_any(std::span<const std::string_view> starts) const;
};

class LogListener {
 public:
  virtual ~LogListener() = default;
  // A decoder calls this from its own threads, several at once.
  virtual void on_log(const LogLine& line) = 0;
};

// While it lives, the listener gets what the library logs on this thread.
class LogScope {
 public:
  explicit LogScope(LogListener& listener);
  LogScope(const LogScope&) = delete;
  LogScope& operator=(const LogScope&) = delete;
  ~LogScope();

 private:
  LogListener* outer_;
};

// A listener that also hears the threads which a decoder starts.
class DecoderListener : public LogListener {
 public:
  // Call it before the decoder is opened. The listener must outlive the decoder.
  void listen_to(AVCodecContext& decoder);
  // One of the decoder's threads is about to allocate a frame. Returning false refuses that.
  virtual bool on_new_frame(const AVCodecContext& thread, const AVFrame& frame) = 0;
};

}  // namespace itu::file
