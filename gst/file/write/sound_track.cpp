#include "file/write/sound_track.hpp"

#include <algorithm>
#include <cmath>

#include "engine/base/error.hpp"
#include "file/channel_layout.hpp"

namespace itu::file {
namespace {

// A timing error up to this size is ignored, because containers round the times of sound.
constexpr Nanoseconds kTimeTolerance = 15 * kSecond / 1000;

// Sound that has been through a lossy codec is float, and gets 24 bits.
int pcm_bytes_for(const GstAudioInfo& info) {
  if (GST_AUDIO_INFO_IS_FLOAT(&info)) return 3;
  return std::max(ceil_div(GST_AUDIO_INFO_DEPTH(&info), 8), 2);
}

}  // namespace

void SoundTrack::set_input(const GstAudioInfo& info) {
  drain_resampler();
  input_ = info;
  input_layout_ = layout_of(info);
  const PcmFormat given{info.rate, pcm_bytes_for(info), input_layout_};
  const bool is_first = !is_format_fixed_ || !pcm_;
  if (is_first) pcm_ = given.nearest_in(profile_);
  const PcmFormat& pcm = *pcm_;
  std::string from;
  if (given.bytes > pcm.bytes && !GST_AUDIO_INFO_IS_FLOAT(&info))
    from = formatted("{} bits", GST_AUDIO_INFO_DEPTH(&info));
  if (given.channels() != pcm.channels() || given.rate != pcm.rate) {
    from = given.text();
    resampler_.emplace(Resampler::Format{given.rate, given.layout},
                       Resampler::Format{pcm.rate, pcm.layout});
  }
  if (is_first) first_converted_from_ = from;
  if (!from.empty() && from != first_converted_from_) converted_from_ = from;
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

void SoundTrack::drain_resampler() {
  if (resampler_) append(resampler_->convert({}));
  resampler_.reset();
}

Nanoseconds SoundTrack::length_of(FrameNumber samples) const {
  return Timeline{pcm_.value().rate}.time_of(samples);
}

void SoundTrack::sync_to_time(Nanoseconds time) {
  if (!start_) start_ = time;
  const int rate = pcm_.value().rate;
  const FrameNumber held = resampler_ ? resampler_->held() : 0;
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

  PcmChunk chunk{length_, std::ssize(samples) / channels, {samples.begin(), samples.end()}};
  for (double& sample : chunk.samples) {
    // The limit keeps an infinity from spreading through a filter.
    constexpr double kLargest = 1e6;
    sample = std::isnan(sample) ? 0 : std::clamp(sample, -kLargest, kLargest);
    peak_ = std::max(peak_, std::abs(sample));
    clipped_ += std::abs(sample) > 1 ? 1 : 0;
  }
  length_ += chunk.count;
  waiting_bytes_ += chunk.samples.size() * sizeof(double);
  waiting_.push_back(std::move(chunk));
}

void SoundTrack::add(std::span<const std::byte> samples, std::optional<Nanoseconds> time) {
  if (!pcm_) throw Error{"Sound has come with no caps. Give the stream its caps first."};
  if (std::cmp_less(samples.size(), input_.bpf)) return;
  is_format_fixed_ = true;
  if (time || !start_) sync_to_time(time.value_or(0));
  std::vector<double> values = unpack(samples);
  if (resampler_) values = resampler_->convert(values);
  append(values);
}

std::optional<PcmChunk> SoundTrack::take(Nanoseconds until) {
  if (waiting_.empty() || start_.value() + length_of(waiting_.front().first) > until)
    return std::nullopt;
  PcmChunk& front = waiting_.front();
  const PcmFormat& pcm = pcm_.value();
  const bool is_silence = front.samples.empty();
  const FrameNumber count = is_silence ? std::min<FrameNumber>(front.count, pcm.rate) : front.count;
  waiting_bytes_ -= front.samples.size() * sizeof(double);
  PcmChunk chunk{front.first, count, std::exchange(front.samples, {})};
  chunk.samples.resize(count * pcm.channels());
  front.first += count;
  front.count -= count;
  if (front.count == 0) waiting_.pop_front();
  return chunk;
}

bool SoundTrack::is_altered() const { return length_ == 0 || clipped_ > 0 || !changes().empty(); }

std::vector<std::string> SoundTrack::changes() const {
  const auto milliseconds = [&](FrameNumber samples) {
    return static_cast<long>(Rational{1000 * samples, pcm_.value().rate}.ceil());
  };
  std::vector<std::string> parts;
  if (!first_converted_from_.empty()) parts.push_back("converted from " + first_converted_from_);
  if (!converted_from_.empty()) parts.push_back("later sound is converted from " + converted_from_);
  if (filled_ > 0)
    parts.push_back(formatted("{} ms of holes filled with silence", milliseconds(filled_)));
  if (dropped_ > 0) parts.push_back(formatted("{} ms of overlaps dropped", milliseconds(dropped_)));
  return parts;
}

std::string SoundTrack::description() const {
  if (length_ == 0) return "it is empty";
  const PcmFormat& pcm = pcm_.value();
  const SoundCodec codec = profile_.file().sound;
  std::vector<std::string> parts = changes();
  parts.insert(parts.begin(), codec == SoundCodec::aac
                                  ? pcm.text() + ", coded as AAC"
                                  : formatted("{}, kept as {}-bit {}", pcm.text(), 8 * pcm.bytes,
                                              codec == SoundCodec::flac ? "FLAC" : "PCM"));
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
          {"clipped", clipped_}};
}

}  // namespace itu::file
