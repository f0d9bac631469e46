#include "file/write/sound_track.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "engine/base/error.hpp"
#include "file/channel_layout.hpp"

namespace itu::file {
namespace {

// A timing error up to this size is ignored, because containers round the times of sound.
constexpr Nanoseconds kTimeTolerance = 15 * kSecond / 1000;

std::string format_text(int channels, int rate) {
  return formatted("{} {} at {} Hz", channels, channels == 1 ? "channel" : "channels", rate);
}

// Sound that has been through a lossy codec is float, and gets 24 bits.
int pcm_bytes_for(const GstAudioInfo& info) {
  if (GST_AUDIO_INFO_IS_FLOAT(&info)) return 3;
  return std::max(ceil_div(GST_AUDIO_INFO_DEPTH(&info), 8), 2);
}

// The resampler mixes only between layouts that have positions.
AVChannelLayout with_positions(AVChannelLayout layout) {
  if (layout.order == AV_CHANNEL_ORDER_UNSPEC)
    av_channel_layout_default(&layout, layout.nb_channels);
  return layout;
}

}  // namespace

void SoundTrack::set_input(const GstAudioInfo& info) {
  drain_resampler();
  input_ = info;
  input_layout_ = layout_of(info);
  if (!is_format_fixed_ || !pcm_) pcm_ = PcmFormat{info.rate, pcm_bytes_for(info), input_layout_};
  const PcmFormat& pcm = *pcm_;
  const bool has_same_channels = info.channels == pcm.layout.nb_channels;
  if (pcm_bytes_for(info) > pcm.bytes && !GST_AUDIO_INFO_IS_FLOAT(&info))
    converted_from_ = formatted("{} bits", GST_AUDIO_INFO_DEPTH(&info));
  if (has_same_channels && info.rate == pcm.rate) return;

  converted_from_ = format_text(info.channels, info.rate);
  AVChannelLayout to = with_positions(pcm.layout);
  AVChannelLayout from = has_same_channels ? to : with_positions(input_layout_);
  SwrContext* resampler = nullptr;
  swr_alloc_set_opts2(&resampler, &to, AV_SAMPLE_FMT_DBL, pcm.rate, &from, AV_SAMPLE_FMT_DBL,
                      info.rate, 0, nullptr);
  resampler_ = allocated(resampler);
  // This scales a downmix so that it cannot clip.
  av_opt_set_double(resampler, "rematrix_maxval", 1, 0);
  if (swr_init(resampler) < 0) {
    throw Error{"The sound changes from {} to {}, which cannot be converted. Split the file there.",
                format_text(pcm.layout.nb_channels, pcm.rate), converted_from_};
  }
}

// Doubles hold every sample of up to 32 bits exactly. The channels come out in FFmpeg's order.
std::vector<double> SoundTrack::unpack(std::span<const std::byte> samples) const {
  const GstAudioFormatInfo& format = *input_.finfo;
  const auto count = static_cast<int>(samples.size() / input_.bpf * input_.channels);
  std::vector<double> values(count);
  if (GST_AUDIO_FORMAT_INFO_IS_FLOAT(&format)) {
    format.unpack_func(&format, GST_AUDIO_PACK_FLAG_NONE, values.data(), samples.data(), count);
  } else {
    std::vector<std::int32_t> codes(count);
    format.unpack_func(&format, GST_AUDIO_PACK_FLAG_TRUNCATE_RANGE, codes.data(), samples.data(),
                       count);
    std::ranges::transform(codes, values.begin(), [](std::int32_t code) { return code * 0x1p-31; });
  }
  if (const ChannelPositions order = positions_of(input_layout_); order.size() > 2 && count > 0) {
    gst_audio_reorder_channels(values.data(), values.size() * sizeof(double), GST_AUDIO_FORMAT_F64,
                               input_.channels, input_.position, order.data());
  }
  return values;
}

// An empty span drains the resampler.
std::vector<double> SoundTrack::resample(std::span<const double> samples) {
  const int channels = pcm_.value().layout.nb_channels;
  const auto count = static_cast<int>(samples.size() / input_.channels);
  const int capacity = std::max(swr_get_out_samples(resampler_.get(), count), 1);
  std::vector<double> resampled(std::size_t{1} * capacity * channels);
  const auto* in = reinterpret_cast<const std::uint8_t*>(samples.data());
  auto* out = reinterpret_cast<std::uint8_t*>(resampled.data());
  const int got = swr_convert(resampler_.get(), &out, capacity, count > 0 ? &in : nullptr, count);
  resampled.resize(std::size_t{1} * std::max(got, 0) * channels);
  return resampled;
}

void SoundTrack::drain_resampler() {
  if (resampler_) append(resample({}));
  resampler_.reset();
}

Nanoseconds SoundTrack::length_of(FrameNumber samples) const {
  return Timeline{pcm_.value().rate}.time_of(samples);
}

void SoundTrack::sync_to_time(Nanoseconds time) {
  if (!start_) start_ = time;
  const int rate = pcm_.value().rate;
  const FrameNumber held = resampler_ ? swr_get_delay(resampler_.get(), rate) : 0;
  const auto late =
      static_cast<FrameNumber>(Rational{Int128{time - *start_} * rate, kSecond}.round()) - length_ -
      held;
  to_drop_ = 0;
  if (length_of(std::abs(late)) <= kTimeTolerance && !is_dropping_) return;
  if (late > 0) {
    waiting_.push_back({length_, late, {}});
    length_ += late;
    filled_ += late;
  } else {
    to_drop_ = -late;
  }
}

void SoundTrack::append(std::span<const double> samples) {
  const PcmFormat& pcm = pcm_.value();
  const int channels = pcm.layout.nb_channels;
  const FrameNumber dropped = std::min<FrameNumber>(to_drop_, std::ssize(samples) / channels);
  to_drop_ -= dropped;
  dropped_ += dropped;
  is_dropping_ = to_drop_ > 0;
  samples = samples.subspan(dropped * channels);
  if (samples.empty()) return;

  PcmChunk chunk{length_, std::ssize(samples) / channels, {}};
  chunk.bytes.resize(samples.size() * pcm.bytes);
  const double full_scale = std::ldexp(1, 8 * pcm.bytes - 1);
  std::byte* next = chunk.bytes.data();
  for (const double sample : samples) {
    const double level = std::isnan(sample) ? 0 : sample;
    peak_ = std::max(peak_, std::abs(level));
    clipped_ += std::abs(level) > 1 ? 1 : 0;
    const auto code = static_cast<std::int32_t>(
        std::clamp(std::floor(level * full_scale + 0.5), -full_scale, full_scale - 1));
    std::memcpy(std::exchange(next, next + pcm.bytes), &code, pcm.bytes);
  }
  length_ += chunk.count;
  waiting_bytes_ += chunk.bytes.size();
  waiting_.push_back(std::move(chunk));
}

void SoundTrack::add(std::span<const std::byte> samples, std::optional<Nanoseconds> time) {
  if (!pcm_) throw Error{"Sound has come with no caps. Give the stream its caps first."};
  if (std::cmp_less(samples.size(), input_.bpf)) return;
  is_format_fixed_ = true;
  if (time || !start_) sync_to_time(time.value_or(0));
  std::vector<double> values = unpack(samples);
  if (resampler_) values = resample(values);
  append(values);
}

std::optional<PcmChunk> SoundTrack::take(Nanoseconds until) {
  if (waiting_.empty() || start_.value() + length_of(waiting_.front().first) > until)
    return std::nullopt;
  PcmChunk& front = waiting_.front();
  const PcmFormat& pcm = pcm_.value();
  const bool is_silence = front.bytes.empty();
  const FrameNumber count = is_silence ? std::min<FrameNumber>(front.count, pcm.rate) : front.count;
  waiting_bytes_ -= front.bytes.size();
  PcmChunk chunk{front.first, count, std::exchange(front.bytes, {})};
  chunk.bytes.resize(count * pcm.frame_bytes());
  front.first += count;
  front.count -= count;
  if (front.count == 0) waiting_.pop_front();
  return chunk;
}

bool SoundTrack::is_altered() const {
  return length_ == 0 || filled_ > 0 || dropped_ > 0 || clipped_ > 0 || !converted_from_.empty();
}

std::string SoundTrack::description() const {
  if (length_ == 0) return "it is empty, and is left out";
  const PcmFormat& pcm = pcm_.value();
  const auto milliseconds = [&](FrameNumber samples) {
    return static_cast<long>(Rational{1000 * samples, pcm.rate}.ceil());
  };
  std::vector<std::string> parts{formatted(
      "{}, kept as {}-bit PCM", format_text(pcm.layout.nb_channels, pcm.rate), 8 * pcm.bytes)};
  if (!converted_from_.empty()) parts.push_back("later sound is converted from " + converted_from_);
  if (filled_ > 0)
    parts.push_back(formatted("{} ms of holes filled with silence", milliseconds(filled_)));
  if (dropped_ > 0) parts.push_back(formatted("{} ms of overlaps dropped", milliseconds(dropped_)));
  if (clipped_ > 0) {
    parts.push_back(formatted("{} samples above full scale are clipped, by up to {:.1f} dB",
                              clipped_, 20 * std::log10(peak_)));
  }
  return joined(parts, "; ");
}

Record SoundTrack::record() const {
  return {{"samples", as_count(length_)},
          {"filled", as_count(filled_)},
          {"dropped", as_count(dropped_)},
          {"clipped", clipped_},
          {"description", description()}};
}

}  // namespace itu::file
