// FFmpeg's libraries: ownership of their objects, and one spelling for what their versions name
// differently.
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

// Takes over what one of the library's allocators returned. Throws if that was null.
template <class T>
AvOwned<T> allocated(T* object) {
  if (object == nullptr) throw std::bad_alloc{};
  return AvOwned<T>{object};
}

// Options for a function that takes a dictionary of them.
class AvOptions {
 public:
  AvOptions(std::initializer_list<std::pair<const char*, std::string>> options) {
    for (const auto& [name, value] : options) av_dict_set(&options_, name, value.c_str(), 0);
  }
  AvOptions(const AvOptions&) = delete;
  AvOptions& operator=(const AvOptions&) = delete;
  ~AvOptions() { av_dict_free(&options_); }

  AVDictionary** get() { return &options_; }

 private:
  AVDictionary* options_ = nullptr;
};

inline constexpr AVRational kNanosecondBase{1, static_cast<int>(kSecond)};

// Empty for a missing time, and for one of more than 70 years, so that sums cannot overflow.
std::optional<Nanoseconds> to_nanoseconds(std::int64_t ticks, AVRational time_base);
// Zero unless both parts are positive.
Rational to_rational(AVRational fraction);
AVRational to_av(const Rational& fraction);

std::string error_text(int code);
// Empty if there is no such entry. The name matches in either case.
std::string metadata_value(const AVDictionary* metadata, const char* name);
std::shared_ptr<AVCodecParameters> copy_of(const AVCodecParameters& codec);

// Each is empty if there is no side data of that type.
std::span<const std::uint8_t> side_data(const AVStream& stream, AVPacketSideDataType type);
std::span<const std::uint8_t> side_data(const AVFrame& frame, AVFrameSideDataType type);

// Empty if there are too few bytes for one.
template <class Value>
std::optional<Value> read_as(std::span<const std::uint8_t> bytes) {
  if (bytes.size() < sizeof(Value)) return std::nullopt;
  Value value;
  std::memcpy(&value, bytes.data(), sizeof value);
  return value;
}

// Empty for a progressive frame.
std::optional<FieldOrder> field_order_of(const AVFrame& frame);
// MPEG-2 also states this of a progressive frame that repeats a field.
bool is_top_field_first(const AVFrame& frame);
// In the time base of the decoder's packets; zero if it is unknown.
std::int64_t duration_of(const AVFrame& frame);

}  // namespace itu::file
