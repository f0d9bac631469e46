// Helpers for FFmpeg's libraries. They own FFmpeg's objects, convert its values to ours, and hide
// the differences between versions 5.1 and 9.
#pragma once

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/opt.h>
#include <libavutil/pixdesc.h>
#include <libswresample/swresample.h>
}

#include <cstdint>
#include <cstring>
#include <initializer_list>
#include <memory>
#include <new>
#include <optional>
#include <span>
#include <string>
#include <utility>

#include "engine/standard/frame_time.hpp"
#include "engine/standard/system.hpp"

namespace itu::file {

struct AvRelease {
  void operator()(AVCodecContext* codec) const { avcodec_free_context(&codec); }
  void operator()(AVCodecParameters* codec) const { avcodec_parameters_free(&codec); }
  void operator()(AVFrame* frame) const { av_frame_free(&frame); }
  void operator()(AVPacket* packet) const { av_packet_free(&packet); }
  void operator()(SwrContext* resampler) const { swr_free(&resampler); }
};

template <class T>
using AvOwned = std::unique_ptr<T, AvRelease>;

// Takes ownership of what an FFmpeg allocator returned. Throws std::bad_alloc if that is null.
template <class T>
AvOwned<T> allocated(T* object) {
  if (object == nullptr) throw std::bad_alloc{};
  return AvOwned<T>{object};
}

// Owns the dictionary of options that many FFmpeg functions take.
class AvOptions {
 public:
  AvOptions(std::initializer_list<std::pair<const char*, std::string>> options) {
    for (const auto& [name, value] : options) av_dict_set(&options_, name, value.c_str(), 0);
  }
  AvOptions(const AvOptions&) = delete;
  AvOptions& operator=(const AvOptions&) = delete;
  ~AvOptions() { av_dict_free(&options_); }

  void set(const char* name, const std::string& value) {
    av_dict_set(&options_, name, value.c_str(), 0);
  }
  // `list` has the form "name=value name=value".
  void set_all(const char* list) { av_dict_parse_string(&options_, list, "=", " ", 0); }
  AVDictionary** get() { return &options_; }

 private:
  AVDictionary* options_ = nullptr;
};

// Times are kept below this, which is about 73 years, so that adding a few cannot overflow.
inline constexpr Nanoseconds kMaxTime = INT64_MAX / 4;
inline constexpr AVRational kNanosecondBase{1, static_cast<int>(kSecond)};

// Returns nothing for AV_NOPTS_VALUE, and for a time whose size is kMaxTime or more.
std::optional<Nanoseconds> to_nanoseconds(std::int64_t ticks, AVRational time_base);
// Returns zero, which means "not stated", unless both parts are positive.
Rational to_rational(AVRational fraction);
AVRational to_av(const Rational& fraction);

// Sends a frame to an encoder, and calls `take(packet)` for each packet that is then ready. A null
// frame drains the encoder. Returns FFmpeg's error code, or zero.
template <class Take>
int encode(AVCodecContext& encoder, const AVFrame* frame, Take take) {
  int result = avcodec_send_frame(&encoder, frame);
  const AvOwned<AVPacket> packet = allocated(av_packet_alloc());
  while (result >= 0 && (result = avcodec_receive_packet(&encoder, packet.get())) >= 0)
    take(*packet);
  return result == AVERROR(EAGAIN) || result == AVERROR_EOF ? 0 : result;
}

std::string error_text(int code);
// Returns an empty string if there is no such entry. The name is not case-sensitive.
std::string metadata_value(const AVDictionary* metadata, const char* name);
std::shared_ptr<AVCodecParameters> copy_of(const AVCodecParameters& codec);

// These return an empty span if there is no side data of that type.
std::span<const std::uint8_t> side_data(const AVStream& stream, AVPacketSideDataType type);
std::span<const std::uint8_t> side_data(const AVFrame& frame, AVFrameSideDataType type);

// Returns room for side data that the muxer is to write. Throws std::bad_alloc.
std::uint8_t* new_side_data(AVStream& stream, AVPacketSideDataType type, std::size_t size);

// Copies a struct out of side data. Returns nothing if there are too few bytes.
template <class Value>
std::optional<Value> read_as(std::span<const std::uint8_t> bytes) {
  if (bytes.size() < sizeof(Value)) return std::nullopt;
  Value value;
  std::memcpy(&value, bytes.data(), sizeof value);
  return value;
}

// Returns nothing for a progressive frame.
std::optional<FieldOrder> field_order_of(const AVFrame& frame);
void set_field_order(AVFrame& frame, std::optional<FieldOrder> order);
// MPEG-2 also sets this flag on a progressive frame that repeats a field.
bool is_top_field_first(const AVFrame& frame);
// The result is in the time base of the decoder's packets. It is zero if it is unknown.
std::int64_t duration_of(const AVFrame& frame);

}  // namespace itu::file
