#include "file/read/demux/still_source.hpp"

#include <algorithm>
#include <atomic>

namespace itu::file {

FileInfo StillSource::info() const {
  AvOwned<AVCodecParameters> codec = allocated(avcodec_parameters_alloc());
  codec->codec_type = AVMEDIA_TYPE_VIDEO;
  codec->codec_id = format_.codec;
  Stream stream;
  stream.kind = StreamKind::video;
  stream.codec = std::move(codec);
  stream.start = 0;
  if (rate_ > 0) stream.suggested_rates = {rate_};
  return {format_.name(), {stream}, times_.time_of(paths_.rbegin()->first + 1), true};
}

std::optional<Packet> StillSource::read() {
  if (next_ == paths_.end()) return std::nullopt;
  const auto& [number, path] = *next_;
  if (const std::int64_t due = next_ == paths_.begin() ? number : std::prev(next_)->first + 1;
      due < number) {
    damage_.push_back({DamageCause::missing_frames,
                       formatted("The sequence has no file numbered {}{}.", due,
                                 due + 1 < number ? formatted(" to {}", number - 1) : ""),
                       times_.time_of(due), times_.time_of(number) - times_.time_of(due), 0});
  }
  ++next_;
  const std::atomic<bool> never{false};
  const InputFile file{path, never};
  Packet packet{allocated(av_packet_alloc())};
  if (file.size() > INT_MAX / 2) throw Error{"A still of more than 1 GiB is not read."};
  // A decoder takes an empty packet for the end of the stream, so an empty file gives one byte.
  if (av_new_packet(packet.data.get(), std::max(static_cast<int>(file.size()), 1)) < 0)
    throw std::bad_alloc{};
  packet.data->data[0] = 0;
  avio_read(file.io(), packet.data->data, packet.data->size);
  file.check();
  packet.data->pts = packet.data->dts = times_.time_of(number);
  packet.data->duration = times_.time_of(number + 1) - packet.data->pts;
  packet.data->flags = AV_PKT_FLAG_KEY;
  return packet;
}

bool StillSource::seek(Nanoseconds time) {
  next_ = std::prev(paths_.upper_bound(times_.frame_at(std::max<Nanoseconds>(time, 0))));
  return true;
}

}  // namespace itu::file
