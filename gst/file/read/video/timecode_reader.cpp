#include "file/read/video/timecode_reader.hpp"

extern "C" {
#include <libavutil/intreadwrite.h>
#include <libavutil/timecode.h>
}

#include <array>
#include <cstring>

#include "elements/metas/timecode.hpp"
#include "engine/standard/systems.hpp"
#include "file/read/decode/mpeg2_workarounds.hpp"

namespace itu::file {
namespace {

int nominal(const Rational& rate) { return std::max(static_cast<int>(rate.round()), 1); }

// Reads the timecode of DV, or of an H.264 or HEVC SEI message. The side data holds a count, and
// then timecodes packed as in SMPTE ST 12.
std::optional<Timecode> picture_timecode(const AVFrame& frame, const Rational& rate) {
  const std::span bytes = side_data(frame, AV_FRAME_DATA_S12M_TIMECODE);
  if (bytes.size() < 8 || AV_RL32(bytes.data()) == 0) return std::nullopt;
  std::array<char, AV_TIMECODE_STR_SIZE> words{};
  return Timecode::parse(
      av_timecode_make_smpte_tc_string2(words.data(), to_av(rate), AV_RL32(&bytes[4]), 0, 0));
}

std::optional<Timecode> gop_timecode(const Mpeg2Workarounds::GopStart& gop) {
  std::array<char, AV_TIMECODE_STR_SIZE> words{};
  return Timecode::parse(av_timecode_make_mpeg_tc_string(words.data(), gop.timecode));
}

}  // namespace

void TimecodeReader::expose_dv_timecode(AVPacket& packet) {
  // The timecode is the first pack of the first subcode block, which is the second 80-byte block.
  constexpr int kPack = 80 + 3 + 3;
  constexpr std::uint8_t kTimecodePack = 0x13;
  if (packet.size < kPack + 5 || packet.data[kPack] != kTimecodePack) return;
  const std::array<std::uint32_t, 4> labels{1, AV_RB32(packet.data + kPack + 1)};
  if (std::uint8_t* room =
          av_packet_new_side_data(&packet, AV_PKT_DATA_S12M_TIMECODE, sizeof labels))
    std::memcpy(room, labels.data(), sizeof labels);
}

std::optional<TimecodeReader::Anchor> TimecodeReader::anchor_for(Timecode label,
                                                                 const Rational& own_rate,
                                                                 Nanoseconds time) const {
  Rational rate = rate_.value_or(0);
  if (rate == 0) rate = own_rate;
  if (rate == 0 && !stream_.suggested_rates.empty()) rate = stream_.suggested_rates[0];
  const int labels = nominal(rate);
  // Phones write drop-frame timecode at 30 frames a second, but GStreamer has it only at 29.97.
  const bool drops_frames = label.drop_frame && (labels == 30 || labels == 60);
  const bool is_fractional = drops_frames || (standard_rate(rate) == over_1001(labels) &&
                                              (labels == 24 || labels == 30 || labels == 60));
  const Rational label_rate = is_fractional ? over_1001(labels) : Rational{labels};
  // A timecode track may count 25 frames a second for video that has 50.
  if (own_rate > 0) label.frames = label.frames * labels / nominal(own_rate);
  const std::optional<FrameNumber> count =
      TimecodeCounter{label_rate, drops_frames}.count_of(label);
  if (!count) return std::nullopt;
  return Anchor{label_rate, drops_frames, *count, time};
}

FrameNumber TimecodeReader::count_at(const Anchor& anchor, Nanoseconds time) const {
  const Rational rate = rate_ > Rational{} ? rate_.value() : anchor.label_rate;
  // With soft pull-down, a frame may start on a second field, which shares the first's timecode.
  const Rational frames = Rational{time - anchor.time, kSecond} * rate + Rational{2, 5};
  return anchor.count + static_cast<FrameNumber>(frames.floor());
}

void TimecodeReader::start(const TimedFrame& frame) {
  rate_ = frame.rate;
  if (!stream_.timecode) return;
  const auto& [label, own_rate, trimmed] = *stream_.timecode;
  anchor_ = anchor_for(label, own_rate, stream_.start.value_or(0) - trimmed);
  is_from_container_ = anchor_.has_value();
  if (!is_from_container_) {
    reporter_.report_warning(
        formatted("The file's timecode, {}, is no label at its frame rate, and is left out.",
                  label.to_string()));
  } else if (label.drop_frame && !anchor_.value().drops_frames) {
    reporter_.report_warning(formatted(
        "The file's timecode, {}, is drop-frame, which GStreamer has only at 29.97 and 59.94 "
        "frames/s. It counts on from there without dropping labels.",
        label.to_string()));
  }
}

void TimecodeReader::read_bitstream_timecode(const TimedFrame& frame) {
  const std::optional<Mpeg2Workarounds::GopStart> gop = Mpeg2Workarounds::gop_start(*frame.frame);
  const std::optional<Timecode> label =
      gop ? gop_timecode(*gop) : picture_timecode(*frame.frame, frame.rate);
  // Some encoders write the same timecode on every frame, so a repeat is ignored.
  if (!label || label == last_coded_) return;
  const bool is_first = !std::exchange(last_coded_, label);
  std::optional<Anchor> coded = anchor_for(*label, {}, frame.time);
  if (!coded) return;
  if (gop) coded->count += gop->frames_before;
  const FrameNumber off = anchor_ ? std::abs(coded->count - count_at(*anchor_, frame.time)) : 0;
  const bool is_far = 2 * off > nominal(coded->label_rate);
  // With soft pull-down, a GOP has fewer frames than timecodes, so its timecode is approximate.
  if (!is_from_container_ && (!anchor_ || !has_pulldown_ || is_far)) anchor_ = coded;
  // An encoder that was given no timecode counts from zero, which contradicts nothing.
  if (is_from_container_ && is_first && is_far && label->hours + label->minutes > 0 &&
      frame.time < stream_.start.value_or(0) + kSecond) {
    reporter_.report_warning(
        formatted("The file contradicts itself: its timecode is {} in the container and {} in the "
                  "bitstream. The container's is used.",
                  stream_.timecode.value().label.to_string(), label->to_string()));
  }
}

void TimecodeReader::update(const TimedFrame& frame) {
  if (rate_ != frame.rate) start(frame);
  has_pulldown_ |= frame.fields != 2;
  read_bitstream_timecode(frame);
  time_ = frame.time;
}

void TimecodeReader::add_meta(GstBuffer* buffer, bool is_interlaced) const {
  if (!anchor_) return;
  GstVideoInfo counting{};
  counting.fps_n = to_av(anchor_->label_rate).num;
  counting.fps_d = to_av(anchor_->label_rate).den;
  if (is_interlaced) counting.interlace_mode = GST_VIDEO_INTERLACE_MODE_INTERLEAVED;
  const TimecodeCounter counter{anchor_->label_rate, anchor_->drops_frames};
  add_timecode(buffer, counter.label_of(count_at(*anchor_, time_)), counting);
}

std::string TimecodeReader::source() const {
  return is_from_container_ ? "container" : anchor_ ? "bitstream" : "none";
}

}  // namespace itu::file
