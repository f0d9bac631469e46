// Captures FFmpeg's log messages, because FFmpeg reports much damage in no other way.
#pragma once

#include <string>
#include <string_view>

#include "file/libav.hpp"

namespace itu::file {

struct LogLine {
  int level = AV_LOG_INFO;
  // FFmpeg's printf format. It identifies the kind of message, whatever values are filled in.
  std::string_view pattern;
  std::string text;  // the formatted message; empty for levels beyond AV_LOG_INFO
  // This is null unless a decoder or a parser wrote the message.
  const AVCodecContext* codec = nullptr;

  [[nodiscard]] bool is_error() const { return level <= AV_LOG_ERROR; }
  [[nodiscard]] bool starts_with_any(std::span<const std::string_view> starts) const;
};

class LogListener {
 public:
  virtual ~LogListener() = default;
  // A decoder calls this from its own threads, several at once.
  virtual void on_log(const LogLine& /*line*/) {}
};

// While it exists, `listener` gets what FFmpeg logs on this thread. Null discards it all.
class LogScope {
 public:
  explicit LogScope(LogListener* listener = nullptr);
  LogScope(const LogScope&) = delete;
  LogScope& operator=(const LogScope&) = delete;
  ~LogScope();

 private:
  LogListener discard_;
  LogListener* outer_;
};

// A listener that also gets the messages from a decoder's own threads.
class DecoderListener : public LogListener {
 public:
  // Call it before the decoder is opened. The listener must outlive the decoder.
  void listen_to(AVCodecContext& decoder);
  // A decoder thread calls this before it allocates a frame. Returning false refuses the frame.
  virtual bool on_new_frame(const AVCodecContext& thread, const AVFrame& frame) = 0;
};

}  // namespace itu::file
