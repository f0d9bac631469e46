#include "file/write/sound_encoder.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "engine/base/error.hpp"

namespace itu::file {
namespace {

// Rounds samples to `bytes` bytes, and stores each in the top of `stride` bytes, low byte first.
void store_pcm(std::span<const double> samples, int bytes, int stride, std::uint8_t* to) {
  const double full_scale = std::ldexp(1, 8 * bytes - 1);
  for (const double sample : samples) {
    const auto code = static_cast<std::int32_t>(
        std::clamp(std::floor(sample * full_scale + 0.5), -full_scale, full_scale - 1));
    const std::uint32_t word = static_cast<std::uint32_t>(code) << 8 * (stride - bytes);
    std::memcpy(std::exchange(to, to + stride), &word, stride);
  }
}

}  // namespace

SoundEncoder::SoundEncoder(const Profile& profile, const PcmFormat& format,
                           const std::string& language, Muxer& muxer)
    : profile_{profile}, format_{format}, muxer_{muxer}, stream_{muxer.add_stream()} {
  AVCodecParameters& codec = *stream_.codecpar;
  codec.codec_type = AVMEDIA_TYPE_AUDIO;
  codec.sample_rate = format.rate;
  codec.ch_layout = format.layout;
  stream_.time_base = {1, format.rate};
  if (!language.empty()) muxer.set_language(stream_, language);
  // Only QuickTime keeps a track's offset to the sample. Elsewhere a late track starts with
  // silence.
  if (profile.container != Container::quicktime) next_ = 0;
  if (profile.file().sound != SoundCodec::pcm) {
    open_encoder(profile.file().sound);
    return;
  }
  constexpr std::array kCodecs{AV_CODEC_ID_PCM_S16LE, AV_CODEC_ID_PCM_S24LE, AV_CODEC_ID_PCM_S32LE};
  codec.codec_id = kCodecs.at(format.bytes - 2);
  codec.bits_per_coded_sample = 8 * format.bytes;
  codec.block_align = format.bytes * format.channels();
}

void SoundEncoder::open_encoder(SoundCodec kind) {
  const AVCodec* codec = avcodec_find_encoder_by_name(kind == SoundCodec::aac ? "aac" : "flac");
  if (codec == nullptr)
    throw Error{
        "This FFmpeg lacks the sound encoder of the profile {}. Leave the sound out, or choose "
        "another.",
        profile_.nick};
  encoder_ = allocated(avcodec_alloc_context3(codec));
  AVCodecContext& encoder = *encoder_;
  encoder.sample_rate = format_.rate;
  encoder.ch_layout = format_.layout;
  encoder.time_base = stream_.time_base;
  encoder.flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  if (kind == SoundCodec::aac) {
    // This is 128 kbit/s for each channel at 48 kHz.
    encoder.bit_rate = std::int64_t{format_.channels()} * format_.rate * 8 / 3;
    encoder.sample_fmt = AV_SAMPLE_FMT_FLTP;
  } else {
    encoder.bits_per_raw_sample = 8 * format_.bytes;
    encoder.sample_fmt = format_.bytes == 2 ? AV_SAMPLE_FMT_S16 : AV_SAMPLE_FMT_S32;
  }
  if (const int result = avcodec_open2(&encoder, codec, nullptr); result < 0) {
    throw Error{
        "The encoder {} refuses sound of {}: {}. Choose other channels, or another profile.",
        codec->name, format_.text(), error_text(result)};
  }
  check_written(avcodec_parameters_from_context(stream_.codecpar, &encoder));
}

void SoundEncoder::note_cut(std::span<const double> samples) {
  cut_ += static_cast<FrameNumber>(
      Rational{std::ssize(samples) - std::ranges::count(samples, 0), format_.channels()}.ceil());
}

void SoundEncoder::add(std::span<const double> samples, FrameNumber first) {
  if (first >= end_.value_or(INT64_MAX)) return note_cut(samples);
  if (!next_) next_ = first;
  const bool writes_at_once = profile_.file().has_timestamps;
  const int channels = format_.channels();
  while (*next_ + waiting() < first) {
    waiting_.resize(waiting_.size() +
                    std::min<FrameNumber>(first - *next_ - waiting(), format_.rate) * channels);
    if (writes_at_once) write_waiting(waiting());
  }
  const std::size_t late =
      std::min<std::size_t>((*next_ + waiting() - first) * channels, samples.size());
  note_cut(samples.first(late));
  waiting_.insert(waiting_.end(), samples.begin() + late, samples.end());
  cut_at_end();
  if (writes_at_once) write_waiting(waiting());
}

// An encoder takes only whole blocks, so the rest goes on waiting.
void SoundEncoder::write_waiting(FrameNumber count) {
  const std::size_t block = (encoder_ ? encoder_->frame_size : count) * format_.channels();
  std::size_t done = 0;
  for (; block > 0 && std::cmp_less_equal(done + block, count * format_.channels()); done += block)
    write_block(std::span{waiting_}.subspan(done, block));
  waiting_.erase(waiting_.begin(), waiting_.begin() + done);
}

void SoundEncoder::write_block(std::span<const double> samples) {
  const int channels = format_.channels();
  const auto count = static_cast<int>(samples.size() / channels);
  const FrameNumber position = next_.value();
  next_ = position + count;
  if (!encoder_) {
    std::vector<std::uint8_t> bytes(samples.size() * format_.bytes);
    store_pcm(samples, format_.bytes, format_.bytes, bytes.data());
    return muxer_.write(stream_, std::as_bytes(std::span{bytes}), position, count,
                        {1, format_.rate});
  }
  const AvOwned<AVFrame> frame = allocated(av_frame_alloc());
  frame->format = encoder_->sample_fmt;
  frame->ch_layout = encoder_->ch_layout;
  frame->sample_rate = format_.rate;
  frame->nb_samples = count;
  frame->pts = position;
  if (av_frame_get_buffer(frame.get(), 0) < 0) throw std::bad_alloc{};
  if (encoder_->sample_fmt == AV_SAMPLE_FMT_FLTP) {
    for (std::size_t i = 0; i < samples.size(); ++i)
      reinterpret_cast<float*>(frame->extended_data[i % channels])[i / channels] =
          static_cast<float>(std::clamp(samples[i], -1.0, 1.0));
  } else {
    store_pcm(samples, format_.bytes, av_get_bytes_per_sample(encoder_->sample_fmt),
              frame->data[0]);
  }
  send(frame.get());
}

void SoundEncoder::send(const AVFrame* frame) {
  check_written(encode(*encoder_, frame, [&](AVPacket& packet) {
    muxer_.write(stream_, packet, {1, format_.rate});
  }));
}

void SoundEncoder::write_until(FrameNumber end) {
  const FrameNumber count = end - next_.value();
  if (count <= 0) return;
  if (waiting() < count) waiting_.resize(count * format_.channels());
  write_waiting(count);
}

void SoundEncoder::end_at(FrameNumber end) {
  end_ = end;
  cut_at_end();
}

void SoundEncoder::cut_at_end() {
  if (!end_ || next_.value() + waiting() <= *end_) return;
  const std::size_t kept = (*end_ - *next_) * format_.channels();
  note_cut(std::span{waiting_}.subspan(kept));
  waiting_.resize(kept);
}

void SoundEncoder::finish() {
  if (end_) write_until(*end_);
  if (!waiting_.empty()) write_block(waiting_);
  if (encoder_) send(nullptr);
}

}  // namespace itu::file
