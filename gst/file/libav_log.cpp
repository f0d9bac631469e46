#include "file/libav_log.hpp"

#include <algorithm>
#include <array>
#include <cstdarg>

#include "elements/base/element.hpp"

namespace itu::file {
namespace {

thread_local LogListener* scoped_listener = nullptr;

int allocate_frame(AVCodecContext* thread, AVFrame* frame, int flags) noexcept {
  return static_cast<DecoderListener*>(thread->opaque)->on_new_frame(*thread, *frame)
             ? avcodec_default_get_buffer2(thread, frame, flags)
             : AVERROR(EINVAL);
}

// Finds the decoder that wrote a message. `object` may be a child of it, which names its parent.
const AVCodecContext* as_codec(void* object) {
  const AVClass* kind = object != nullptr ? *static_cast<const AVClass**>(object) : nullptr;
  if (kind == avcodec_get_class()) return static_cast<const AVCodecContext*>(object);
  if (kind == nullptr || kind->parent_log_context_offset == 0) return nullptr;
  return as_codec(
      *reinterpret_cast<void**>(static_cast<std::byte*>(object) + kind->parent_log_context_offset));
}

// FFmpeg has one log callback for the whole process. Messages that we did not cause go to its
// default callback, so they are printed as usual.
void log_callback(void* object, int level, const char* pattern, va_list arguments) noexcept {
  const AVCodecContext* codec = as_codec(object);
  LogListener* listener = codec != nullptr && codec->get_buffer2 == allocate_frame
                              ? static_cast<DecoderListener*>(codec->opaque)
                              : scoped_listener;
  if (listener == nullptr) return av_log_default_callback(object, level, pattern, arguments);
  // The bits above the lowest eight choose a colour.
  LogLine line{level < 0 ? level : level & 0xff, pattern, {}, codec};
  if (line.level <= AV_LOG_INFO) {
    std::array<char, 256> words{};
    g_vsnprintf(words.data(), words.size(), pattern, arguments);
    // The message may quote the file, whose bytes must not reach a terminal as control codes.
    std::ranges::replace_if(
        words, [](char c) { return c != 0 && !g_ascii_isprint(c); }, ' ');
    line.text = g_strstrip(words.data());
    if (line.text.ends_with('.')) line.text.pop_back();
    GST_DEBUG("FFmpeg: %s", line.text.c_str());
  }
  listener->on_log(line);
}

}  // namespace

bool LogLine::starts_with_any(std::span<const std::string_view> starts) const {
  return std::ranges::any_of(starts,
                             [&](std::string_view start) { return pattern.starts_with(start); });
}

LogScope::LogScope(LogListener* listener)
    : outer_{std::exchange(scoped_listener, listener != nullptr ? listener : &discard_)} {
  // The callback is set every time, because gst-libav installs its own when it is loaded.
  av_log_set_callback(log_callback);
}

LogScope::~LogScope() { scoped_listener = outer_; }

void DecoderListener::listen_to(AVCodecContext& decoder) {
  decoder.opaque = this;
  decoder.get_buffer2 = allocate_frame;
#if LIBAVCODEC_VERSION_MAJOR < 60
  // Without this, these versions run each allocation on the thread that sends the packets.
  G_GNUC_BEGIN_IGNORE_DEPRECATIONS
  decoder.thread_safe_callbacks = 1;
  G_GNUC_END_IGNORE_DEPRECATIONS
#endif
}

}  // namespace itu::file
