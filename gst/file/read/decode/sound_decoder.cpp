#include "file/read/decode/sound_decoder.hpp"

#include <algorithm>
#include <cstring>

#include "file/read/frame_rate.hpp"

namespace itu::file {
namespace {

constexpr int kMaxChannels = 64;

GstAudioFormat format_of(int decoded, int bits) {
  switch (av_get_packed_sample_fmt(static_cast<AVSampleFormat>(decoded))) {
    case AV_SAMPLE_FMT_U8:
      return GST_AUDIO_FORMAT_U8;
    case AV_SAMPLE_FMT_S16:
      return GST_AUDIO_FORMAT_S16LE;
    case AV_SAMPLE_FMT_S32:
      return bits > 0 && bits <= 24 ? GST_AUDIO_FORMAT_S24LE : GST_AUDIO_FORMAT_S32LE;
    case AV_SAMPLE_FMT_S64:
      return GST_AUDIO_FORMAT_S32LE;
    case AV_SAMPLE_FMT_DBL:
      return GST_AUDIO_FORMAT_F64LE;
    default:
      return GST_AUDIO_FORMAT_F32LE;
  }
}

// A narrower output format takes the top bytes of each sample. The lower bytes are zero in 24-bit
// sound, and are dropped from 64-bit sound.
void interleave(const AVFrame& frame, int first, const GstAudioInfo& info,
                const ChannelPositions& positions, std::span<std::uint8_t> into) {
  const auto decoded = static_cast<AVSampleFormat>(frame.format);
  const std::ptrdiff_t wide = av_get_bytes_per_sample(decoded);
  const std::ptrdiff_t narrow = GST_AUDIO_INFO_BPS(&info);
  const bool is_planar = av_sample_fmt_is_planar(decoded) != 0;
  const std::ptrdiff_t step = is_planar ? wide : wide * info.channels;
  for (int channel = 0; channel < info.channels; ++channel) {
    const std::uint8_t* from =
        is_planar ? frame.extended_data[channel] : frame.extended_data[0] + channel * wide;
    from += first * step + wide - narrow;
    const std::ptrdiff_t place =
        positions.empty() ? channel
                          : std::ranges::find(info.position, positions[channel]) - info.position;
    for (std::ptrdiff_t at = place * narrow; at < std::ssize(into); at += info.bpf, from += step)
      std::memcpy(&into[at], from, narrow);
  }
}

}  // namespace

Owned<GstCaps> SoundDecoder::provisional_caps() const {
  const AVCodecParameters& codec = *stream().codec;
  const int channels = codec.ch_layout.nb_channels;
  const bool is_known = channels > 0 && channels <= kMaxChannels && codec.sample_rate > 0;
  const GstAudioFormat format = format_of(codec.format, codec.bits_per_raw_sample);
  const GstAudioInfo info =
      is_known ? info_for(format, codec.sample_rate, channels, positions_of(codec.ch_layout))
               : info_for(format, 48000, 2, {});
  return Owned<GstCaps>{gst_audio_info_to_caps(&info)};
}

Nanoseconds SoundDecoder::decoded_until() const {
  return samples_ ? samples_->time_of(count_) : stream().start.value_or(0);
}

void SoundDecoder::sync_to_timestamp(const AVFrame& frame) {
  const Nanoseconds due = decoded_until();
  const Nanoseconds timestamp = to_nanoseconds(frame.pts, kNanosecondBase).value_or(due);
  const bool follows = samples_ && std::abs(timestamp - due) <= rounding_allowance(stream().tick);
  if (follows && samples_->rate == frame.sample_rate) return;
  samples_ = Timeline{frame.sample_rate, 0, follows ? due : timestamp};
  count_ = 0;
  // A timestamp within 2 ns of a whole number of samples from zero gets its exact time back.
  const Timeline from_start{frame.sample_rate, 0, 0};
  if (const FrameNumber near = from_start.frame_at(samples_->origin_time + 2);
      samples_->origin_time - from_start.time_of(near) <= 2) {
    samples_ = from_start;
    count_ = near;
  }
}

void SoundDecoder::on_frame(AvOwned<AVFrame> frame, const AVCodecContext& decoder) {
  const int channels = frame->ch_layout.nb_channels;
  if (channels > kMaxChannels) {
    throw Error{"A sound track has {} channels, and the limit is {}. Split the track first.",
                channels, kMaxChannels};
  }
  // MPEG audio's first frame at a new rate states the old rate. The decoder has the right one.
  if (decoder.sample_rate > 0) frame->sample_rate = decoder.sample_rate;
  if (channels <= 0 || frame->sample_rate <= 0) return;
  sync_to_timestamp(*frame);
  const Timeline& samples = samples_.value();
  const FrameNumber frame_start = std::exchange(count_, count_ + frame->nb_samples);
  const TimeSpan played{std::max(pad().start(), edit() ? edit()->start : 0),
                        std::min(pad().stop(), edit() ? edit()->end : INT64_MAX)};
  const FrameNumber first = std::max(frame_start, samples.first_frame_from(played.start));
  FrameNumber end = count_;
  if (samples.time_of(end) > played.end) end = samples.first_frame_from(played.end);
  // An edit list may end inside the last packet. Its length is rounded, so under 2 ms is not cut.
  if (const std::optional<Nanoseconds> stated = stream().stated_end;
      stated > samples.time_of(frame_start) && stated < samples.time_of(end) - 2 * kSecond / 1000) {
    end = samples.first_frame_from(stated.value());
  }

  if (first < end) {
    const ChannelPositions positions = positions_of(frame->ch_layout);
    const GstAudioInfo info = info_for(format_of(frame->format, decoder.bits_per_raw_sample),
                                       frame->sample_rate, channels, positions);
    if (info_.finfo == nullptr || !gst_audio_info_is_equal(&info, &info_)) {
      info_ = info;
      if (!is_in_usual_order(frame->ch_layout))
        reporter().report_warning(
            "The sound's channels are in an unusual order. They keep it, and lose their names.");
      pad().set_caps(Owned<GstCaps>{gst_audio_info_to_caps(&info)}.get());
    }
    const gsize size = (end - first) * info.bpf;
    auto* bytes = static_cast<std::uint8_t*>(g_malloc(size));
    Owned<GstBuffer> buffer{gst_buffer_new_wrapped(bytes, size)};
    interleave(*frame, static_cast<int>(first - frame_start), info, positions, {bytes, size});
    pad().push(std::move(buffer), samples.time_of(first),
               samples.time_of(end) - samples.time_of(first));
  }
  if (samples.time_of(count_) >= pad().stop() && played.end == pad().stop() &&
      pad().flow() == GST_FLOW_OK)
    pad().close();
}

}  // namespace itu::file
