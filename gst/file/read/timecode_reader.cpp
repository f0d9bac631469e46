#include "file/read/timecode_reader.hpp"

extern "C" {
#include <libavutil/intreadwrite.h>
#include <libavutil/timecode.h>
}

#include <array>
#include <cstring>

#include "elements/metas/timecode.hpp"
#include "engine/standard/systems.hpp"
#include "file/read/mpeg2_sequence.hpp"

namespace itu::file {
namespace {

int nominal(const Rational& rate) { return std::max(static_cast<int>(rate.round()), 1); }

// From DV, or the SEI of H.264 and HEVC: a count, and then labels as SMPTE ST 12 packs them.
std::optional<Timecode> picture_label(const AVFrame& frame, const Rational& rate) {
  const std::span bytes = side_data(frame, AV_FRAME_DATA_S12M_TIMECODE);
  if (bytes.size() < 8 || AV_RL32(bytes.data()) == 0) return std::nullopt;
  std::array<char, AV_TIMECODE_STR_SIZE> words{};
  return Timecode::parse(
      av_timecode_make_smpte_tc_string2(words.data(), to_av(rate), AV_RL32(&bytes[4]), 0, 0));
}

std::optional<Timecode> gop_label(const Mpeg2Sequence::GopStart& gop) {
  std::array<char, AV_TIMECODE_STR_SIZE> words{};
  return Timecode::parse(av_timecode_make_mpeg_tc_string(words.data(), gop.label));
}

}  // namespace

void TimecodeReader::expose_dv_label(AVPacket& packet) {
  // The first pack of the first subcode block, which is the second block of 80 bytes.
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
  // Phones write drop-frame labels on 30 frames a second, and GStreamer has those only at 29.97.
  const bool drops_frames = label.drop_frame && (labels == 30 || labels == 60);
  const bool is_slow = drops_frames || (standard_rate(rate) == over_1001(labels) &&
                                        (labels == 24 || labels == 30 || labels == 60));
  const Rational label_rate = is_slow ? over_1001(labels) : Rational{labels};
  // A track may count 25 labels a second for 50 frames.
  if (own_rate > 0) label.frames = label.frames * labels / nominal(own_rate);
  const std::optional<FrameNumber> count =
      TimecodeCounter{label_rate, drops_frames}.count_of(label);
  if (!count) return std::nullopt;
  return Anchor{label_rate, drops_frames, *count, time};
}

FrameNumber TimecodeReader::count_at(const Anchor& anchor, Nanoseconds time) const {
  const Rational rate = rate_ > Rational{} ? rate_.value() : anchor.label_rate;
  // With soft pull-down a frame may start on a second field, which has the label of the first.
  const Rational frames = Rational{time - anchor.time, kSecond} * rate + Rational{2, 5};
  return anchor.count + static_cast<FrameNumber>(frames.floor());
}

void TimecodeReader::start(const TimedFrame& frame) {
  rate_ = frame.rate;
  if (!stream_.timecode) return;
  const auto& [label, own_rate, trimmed] = *stream_.timecode;
  anchor_ = anchor_for(label, own_rate, stream_.start.value_or(0) - trimmed);
  is_containers_ = anchor_.has_value();
  if (!is_containers_) {
    findings_.report_warning(
        formatted("The file's timecode, {}, is no label at its frame rate, and is left out.",
                  label.to_string()));
  }
}

void TimecodeReader::follow_bitstream(const TimedFrame& frame) {
  const std::optional<Mpeg2Sequence::GopStart> gop = Mpeg2Sequence::gop_start(*frame.frame);
  const std::optional<Timecode> label =
      gop ? gop_label(*gop) : picture_label(*frame.frame, frame.rate);
  // Some encoders write one label everywhere.
  if (!label || label == last_coded_) return;
  const bool is_first = !std::exchange(last_coded_, label);
  std::optional<Anchor> coded = anchor_for(*label, {}, frame.time);
  if (!coded) return;
  if (gop) coded->count += gop->frames_before;
  const FrameNumber off = anchor_ ? std::abs(coded->count - count_at(*anchor_, frame.time)) : 0;
  const bool is_far = 2 * off > nominal(coded->label_rate);
  // With soft pull-down a GOP has fewer frames than labels, so its label says only about where it
  // is.
  if (!is_containers_ && (!anchor_ || !has_pulldown_ || is_far)) anchor_ = coded;
  // An encoder that was given no timecode counts from zero, which contradicts nothing.
  if (is_containers_ && is_first && is_far && label->hours + label->minutes > 0 &&
      frame.time < stream_.start.value_or(0) + kSecond) {
    findings_.report_warning(
        formatted("The file contradicts itself: its timecode is {} in the container and {} in the "
                  "bitstream. The container's is used.",
                  stream_.timecode.value().label.to_string(), label->to_string()));
  }
}

void TimecodeReader::follow(const TimedFrame& frame) {
  if (rate_ != frame.rate) start(frame);
  has_pulldown_ |= frame.fields != 2;
  follow_bitstream(frame);
  time_ = frame.time;
}

void TimecodeReader::label(GstBuffer* buffer, bool is_interlaced) const {
  if (!anchor_) return;
  GstVideoInfo counting{};
  counting.fps_n = to_av(anchor_->label_rate).num;
  counting.fps_d = to_av(anchor_->label_rate).den;
  if (is_interlaced) counting.interlace_mode = GST_VIDEO_INTERLACE_MODE_INTERLEAVED;
  const TimecodeCounter counter{anchor_->label_rate, anchor_->drops_frames};
  add_timecode(buffer, counter.label_of(count_at(*anchor_, time_)), counting);
}

std::string TimecodeReader::source() const {
  return is_containers_ ? "container" : anchor_ ? "bitstream" : "none";
}

}  // namespace itu::file
