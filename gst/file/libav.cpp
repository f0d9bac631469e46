#include "file/libav.hpp"

#include <array>

namespace itu::file {

std::optional<Nanoseconds> to_nanoseconds(std::int64_t ticks, AVRational time_base) {
  if (ticks == AV_NOPTS_VALUE || time_base.num <= 0 || time_base.den <= 0) return std::nullopt;
  const Int128 time = floor_div(Int128{ticks} * time_base.num * kSecond, Int128{time_base.den});
  return magnitude(time) < kMaxTime ? std::optional{static_cast<Nanoseconds>(time)} : std::nullopt;
}

Rational to_rational(AVRational fraction) {
  return fraction.num > 0 && fraction.den > 0 ? Rational{fraction.num, fraction.den} : Rational{};
}

AVRational to_av(const Rational& fraction) {
  AVRational result{};
  av_reduce(&result.num, &result.den, static_cast<std::int64_t>(fraction.num()),
            static_cast<std::int64_t>(fraction.den()), INT_MAX);
  return result;
}

std::string error_text(int code) {
  std::array<char, AV_ERROR_MAX_STRING_SIZE> words{};
  return av_make_error_string(words.data(), words.size(), code);
}

std::string metadata_value(const AVDictionary* metadata, const char* name) {
  const AVDictionaryEntry* entry = av_dict_get(metadata, name, nullptr, 0);
  return entry != nullptr ? entry->value : "";
}

std::shared_ptr<AVCodecParameters> copy_of(const AVCodecParameters& codec) {
  AvOwned<AVCodecParameters> copy = allocated(avcodec_parameters_alloc());
  if (avcodec_parameters_copy(copy.get(), &codec) < 0) throw std::bad_alloc{};
  return copy;
}

std::span<const std::uint8_t> side_data(const AVStream& stream, AVPacketSideDataType type) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)
  const AVPacketSideData* found = av_packet_side_data_get(
      stream.codecpar->coded_side_data, stream.codecpar->nb_coded_side_data, type);
  if (found == nullptr) return {};
  return {found->data, found->size};
#else
  std::size_t size = 0;
  const std::uint8_t* data = av_stream_get_side_data(&stream, type, &size);
  return {data, size};
#endif
}

std::uint8_t* new_side_data(AVStream& stream, AVPacketSideDataType type, std::size_t size) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)
  const AVPacketSideData* added = av_packet_side_data_new(
      &stream.codecpar->coded_side_data, &stream.codecpar->nb_coded_side_data, type, size, 0);
  std::uint8_t* data = added != nullptr ? added->data : nullptr;
#else
  std::uint8_t* data = av_stream_new_side_data(&stream, type, size);
#endif
  if (data == nullptr) throw std::bad_alloc{};
  return data;
}

std::span<const std::uint8_t> side_data(const AVFrame& frame, AVFrameSideDataType type) {
  const AVFrameSideData* found = av_frame_get_side_data(&frame, type);
  if (found == nullptr) return {};
  return {found->data, found->size};
}

std::optional<FieldOrder> field_order_of(const AVFrame& frame) {
#ifdef AV_FRAME_FLAG_INTERLACED
  if ((frame.flags & AV_FRAME_FLAG_INTERLACED) == 0) return std::nullopt;
#else
  if (frame.interlaced_frame == 0) return std::nullopt;
#endif
  return is_top_field_first(frame) ? FieldOrder::top_first : FieldOrder::bottom_first;
}

void set_field_order(AVFrame& frame, std::optional<FieldOrder> order) {
#ifdef AV_FRAME_FLAG_INTERLACED
  if (order) frame.flags |= AV_FRAME_FLAG_INTERLACED;
  if (order == FieldOrder::top_first) frame.flags |= AV_FRAME_FLAG_TOP_FIELD_FIRST;
#else
  frame.interlaced_frame = order ? 1 : 0;
  frame.top_field_first = order == FieldOrder::top_first ? 1 : 0;
#endif
}

bool is_top_field_first(const AVFrame& frame) {
#ifdef AV_FRAME_FLAG_TOP_FIELD_FIRST
  return (frame.flags & AV_FRAME_FLAG_TOP_FIELD_FIRST) != 0;
#else
  return frame.top_field_first != 0;
#endif
}

std::int64_t duration_of(const AVFrame& frame) {
#if LIBAVUTIL_VERSION_MAJOR >= 58
  return frame.duration;
#else
  return frame.pkt_duration;
#endif
}

}  // namespace itu::file
