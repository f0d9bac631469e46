#include "file/read/demux/container_source.hpp"

#include <algorithm>
#include <array>

#include "file/read/decode/decoder.hpp"
#include "file/read/demux/file_info.hpp"

namespace itu::file {
namespace {

// A stream needs a new decoder when this changes. It includes the sample rate of PCM, because PCM's
// packets do not state it and DV changes it from one recording to the next.
std::pair<AVCodecID, int> coding_of(const AVCodecParameters& codec) {
  return {codec.codec_id, av_get_exact_bits_per_sample(codec.codec_id) > 0 ? codec.sample_rate : 0};
}

}  // namespace

ContainerSource::ContainerSource(std::unique_ptr<InputFile> file, const FileFormat& format,
                                 Reporter& reporter, std::optional<int> only_track)
    : file_{std::move(file)},
      format_{format},
      reporter_{reporter},
      only_track_{only_track},
      checker_{*file_, format.family} {
  const LogScope scope{this};
  read_header();
  require_playable();
  read_extras();
  checker_.start(*context_);
  check_program_map();
  std::vector<PictureTags> tags;
  for (const AVStream* stream : streams()) {
    require_size_within_limit({stream->codecpar->width, stream->codecpar->height});
    tags.push_back(container_tags(*stream, format_.family == Family::mxf));
  }
  probe_streams();
  info_ = read_file_info(*context_, format_, extras_, tags);
  info_.is_seekable = file_->is_seekable();
  for (AVStream* stream : streams()) {
    codings_.push_back(coding_of(*stream->codecpar));
    if (only_track_.value_or(stream->index) != stream->index) stream->discard = AVDISCARD_ALL;
  }
  const auto changes_speed = [](const Stream& stream) {
    return stream.has_pad() && std::ranges::any_of(stream.edits, &Edit::changes_speed);
  };
  if (std::ranges::any_of(info_.streams, changes_speed)) {
    reporter_.report_warning(
        "The movie's edit list changes its speed, and that is not followed. Export it again as a "
        "flat movie.");
  }
}

void ContainerSource::on_log(const LogLine& line) {
  if (line.pattern.starts_with("Skipped opening external track")) refers_to_other_files_ = true;
  if (line.pattern.starts_with("pcr_pid=")) check_program_map();
  if (line.is_error() && first_error_.empty()) first_error_ = line.text;
  // Messages from probing are ignored where they will come again. Our own decoders meet the same
  // errors and know their times, and a transport or program stream is read again from its start.
  const bool is_read_again = file_->is_seekable() && (format_.family == Family::transport_stream ||
                                                      format_.family == Family::program_stream);
  if (!is_probing_ || (line.codec == nullptr && !is_read_again)) checker_.check(line);
}

// FFmpeg holds back a PID's last frame until the next frame starts or the file ends. So when a
// programme moves to other PIDs, which a new PCR PID shows, we simulate an end to flush that frame.
void ContainerSource::check_program_map() {
  if (!context_) return;
  for (const AVProgram* program : std::span{context_->programs, context_->nb_programs}) {
    const int before = std::exchange(pcr_pids_[program->id], program->pcr_pid);
    if (is_reading_ && before > 0 && before != program->pcr_pid) file_->simulate_end();
  }
}

void ContainerSource::read_header() {
  AVFormatContext* context = avformat_alloc_context();
  if (context == nullptr) throw std::bad_alloc{};
  context->pb = file_->io();
  context->io_open = [](AVFormatContext*, AVIOContext**, const char*, int, AVDictionary**) {
    return AVERROR(EPERM);
  };
  AvOptions options{
      {"protocol_whitelist", "none"},
      // Probing stops once every stream is known, so only sound that starts late reads this much.
      {"probesize", std::to_string(64 << 20)},
      {"analyzeduration", format_.family == Family::transport_stream ? "60000000" : "0"},
      // A stream that moves to another PID stays the same stream.
      {"merge_pmt_versions", "1"},
      {"ignore_editlist", only_track_ ? "1" : "0"},
  };
  const int result = avformat_open_input(&context, "", format_.demuxer, options.get());
  context_.reset(context);
  file_->check();
  if (result < 0) {
    throw Error{
        "Its header cannot be read ({}). It is damaged, was cut short, or has a picture past the "
        "limit of {}.",
        first_error_.empty() ? error_text(result) : first_error_, size_limit_text()};
  }
}

void ContainerSource::require_playable() const {
  const bool is_piped_movie = format_.family == Family::quicktime && !file_->is_seekable();
  for (AVStream* stream : streams()) {
    const AVIndexEntry* first = avformat_index_get_entry(stream, 0);
    if (is_piped_movie && first != nullptr && first->pos < avio_tell(file_->io()))
      throw Error{
          "Its index is at its end, so it cannot be read through a pipe. Give the file by name."};
  }
  if (refers_to_other_files_) {
    throw Error{
        "It is a reference movie, whose media is in other files, and those are not opened. Save "
        "it as a self-contained movie."};
  }
}

void ContainerSource::read_extras() {
  const Family family = format_.family;
  if (!file_->is_seekable()) {
    if (family == Family::quicktime || family == Family::mxf) {
      reporter_.report_warning(
          "Through a pipe, this format's crop, cuts and timecode's edit list cannot be read. Give "
          "the file by name if it has any.");
    }
    return;
  }
  const FileBytes bytes{file_->size(), [&](std::int64_t offset, std::span<std::uint8_t> into) {
                          file_->read_at(offset, into);
                        }};
  if (family == Family::quicktime) extras_ = read_quicktime_extras(bytes);
  if (family == Family::mxf) extras_ = read_mxf_extras(bytes);
  if (family == Family::avi) extras_ = read_avi_extras(bytes);
}

// Probing decodes a frame or two, where Decoder's size limit does not apply. So its pictures are
// limited to the larger of 8K and the size that the container states.
void ContainerSource::probe_streams() {
  constexpr std::int64_t kPixelsOf8k = 8192 * 4352;
  constexpr std::int64_t kAlignment = 64;
  std::vector<AVDictionary*> options(streams().size());
  for (const AVStream* stream : streams()) {
    const std::int64_t stated_pixels =
        (stream->codecpar->width + kAlignment) * (stream->codecpar->height + kAlignment);
    av_dict_set_int(&options[stream->index], "max_pixels", std::max(stated_pixels, kPixelsOf8k), 0);
  }
  is_probing_ = true;
  avformat_find_stream_info(context_.get(), options.data());
  is_probing_ = false;
  for (AVDictionary*& unused : options) av_dict_free(&unused);
  file_->check();
}

std::optional<Packet> ContainerSource::read() {
  // A demuxer may recover after an error. The limit ends the loop if it makes no progress.
  constexpr int kMaxTriesWithoutProgress = 100;
  const LogScope scope{this};
  AvOwned<AVPacket> data = allocated(av_packet_alloc());
  std::int64_t furthest = avio_tell(file_->io());
  for (int tries = 0; !has_ended_; ++tries) {
    is_reading_ = true;
    const int result = av_read_frame(context_.get(), data.get());
    is_reading_ = false;
    file_->check();
    if (result >= 0 && only_track_.value_or(data->stream_index) == data->stream_index)
      return prepare(std::move(data));
    if (result >= 0) {
      av_packet_unref(data.get());
      tries = 0;
      continue;
    }
    if (result == AVERROR_EXIT) break;
    if (file_->resume()) continue;
    if (const std::int64_t offset = avio_tell(file_->io()); offset > furthest) {
      furthest = offset;
      tries = 0;
    }
    has_ended_ = result == AVERROR_EOF || tries == kMaxTriesWithoutProgress;
    // The demuxer of raw DV reports the end of the file as an I/O error.
    const bool is_plain_end =
        result == AVERROR_EOF || (result == AVERROR(EIO) && avio_feof(file_->io()) != 0);
    if (!is_plain_end && tries == 0) {
      checker_.add({DamageCause::corrupt_data,
                    formatted("A part of the file cannot be read ({}).", error_text(result))});
    }
    if (has_ended_) checker_.finish(*context_, extras_, info_.length);
  }
  return std::nullopt;
}

// FFmpeg keeps DV's first sample rate for the whole file, but a tape may change it between
// recordings. Each frame's sound lasts as long as its picture, so its size gives the true rate.
void ContainerSource::correct_dv_sound(AVPacket& packet, AVCodecParameters& codec) {
  if (codec.codec_type == AVMEDIA_TYPE_VIDEO) {
    last_dv_picture_ = {packet.pts, packet.pts + packet.duration};
    return;
  }
  constexpr int kBytesOfStereo = 4;
  constexpr std::array kRates{32000, 44100, 48000};
  const Nanoseconds length = last_dv_picture_.end - last_dv_picture_.start;
  // At 50 or 60 frames a second, one sound packet covers two frames, so this does not work.
  if (length < kSecond / 40) return;
  const std::int64_t rate = packet.size / kBytesOfStereo * kSecond / length;
  codec.sample_rate =
      *std::ranges::min_element(kRates, {}, [&](int one) { return std::abs(one - rate); });
  if (packet.pts == AV_NOPTS_VALUE || std::abs(packet.pts - last_dv_picture_.start) > length)
    packet.pts = packet.dts = last_dv_picture_.start;
}

Packet ContainerSource::prepare(AvOwned<AVPacket> data) {
  const AVStream& stream = *streams()[data->stream_index];
  checker_.check(*data, stream);
  for (std::int64_t* timestamp : {&data->pts, &data->dts}) {
    *timestamp = format_.family == Family::bare_bitstream
                     ? AV_NOPTS_VALUE
                     : to_nanoseconds(*timestamp, stream.time_base).value_or(AV_NOPTS_VALUE);
  }
  data->duration =
      std::max<Nanoseconds>(to_nanoseconds(data->duration, stream.time_base).value_or(0), 0);
  if (av_packet_get_side_data(data.get(), AV_PKT_DATA_ENCRYPTION_INFO, nullptr) != nullptr)
    throw Error{"It is encrypted. Ask for a clear copy."};
  if (format_.family == Family::raw_frames) correct_dv_sound(*data, *stream.codecpar);
  Packet packet{std::move(data)};
  const std::pair coding = coding_of(*stream.codecpar);
  codings_.resize(streams().size());
  if (std::exchange(codings_[stream.index], coding) != coding)
    packet.new_codec = copy_of(*stream.codecpar);
  return packet;
}

bool ContainerSource::seek(Nanoseconds time) {
  if (format_.family == Family::bare_bitstream) return false;
  const LogScope scope{this};
  checker_.on_seek();
  file_->resume();
  has_ended_ = false;
  const AVRational base =
      only_track_ ? streams()[*only_track_]->time_base : AVRational{1, AV_TIME_BASE};
  const std::int64_t timestamp = av_rescale_q(time, kNanosecondBase, base);
  return avformat_seek_file(context_.get(), only_track_.value_or(-1), INT64_MIN, timestamp,
                            timestamp, 0) >= 0;
}

}  // namespace itu::file
