#include "file/read/playback.hpp"

#include <algorithm>
#include <vector>

#include "file/read/decode/sound_decoder.hpp"
#include "file/read/video/video_decoder.hpp"

namespace itu::file {

Playback::Track::Track(const Stream& its_stream, GstPad* its_pad, const Setup& setup)
    : stream{its_stream}, output{its_pad, setup.segment, its_stream.language, setup.input} {}

Playback::Playback(Setup setup) : setup_{std::move(setup)} {
  for (const auto& [index, pad] : setup_.pads) {
    queues_.add(tracks_.emplace_back(setup_.demuxer.info().streams.at(index), pad, setup_).stream);
    ++unfinished_;
  }
}

void Playback::run() {
  std::vector<std::jthread> threads;
  const bool has_read = setup_.element.guarded([&] {
    for (Track& track : tracks_) threads.emplace_back([this, &track] { decode_stream(track); });
    read_packets();
  });
  if (!has_read) fail();
}

void Playback::stop() {
  is_stopped_ = true;
  queues_.stop();
}

void Playback::fail() {
  has_failed_ = true;
  queues_.stop();
}

Nanoseconds Playback::position(const GstPad* pad) const {
  auto furthest = static_cast<Nanoseconds>(setup_.segment.times.start);
  for (const Track& track : tracks_) {
    if (pad == nullptr || pad == track.output.gst())
      furthest = std::max(furthest, track.output.position());
  }
  return furthest;
}

void Playback::read_packets() {
  const std::vector<Stream>& streams = setup_.demuxer.info().streams;
  while (!is_stopped_ && !has_failed_) {
    bool is_any_linked = false;
    bool is_any_wanted = false;
    for (const Track& track : tracks_) {
      const bool is_linked = track.output.is_linked();
      queues_.set_wanted(track.stream.index, is_linked);
      is_any_linked |= is_linked;
      is_any_wanted |= is_linked && !queues_.is_closed(track.stream.index);
    }
    if (!is_any_linked) {
      const auto has = [&](StreamKind kind) {
        return std::ranges::count(streams, kind, &Stream::kind) > 0;
      };
      throw Error{
          "No pad is linked. The file has {}. Link video_0 or audio_0 to an element that takes it "
          "raw.",
          !has(StreamKind::video)  ? "no video"
          : has(StreamKind::sound) ? "video and sound"
                                   : "no sound"};
    }
    std::optional<Packet> packet = is_any_wanted ? setup_.demuxer.read() : std::nullopt;
    if (!packet) break;
    // Captions go with the first video.
    const bool is_caption = streams.at(packet->stream()).kind == StreamKind::captions;
    const auto track = std::ranges::find_if(tracks_, [&](const Track& one) {
      return is_caption ? one.stream.kind == StreamKind::video
                        : one.stream.index == packet->stream();
    });
    if (track != tracks_.end()) deliver(*track, std::move(*packet));
  }
  for (const Track& track : tracks_) {
    const bool may_hold = track.stream.kind == StreamKind::video && !is_stopped_ && !has_failed_ &&
                          track.output.is_linked() && !queues_.is_closed(track.stream.index);
    queues_.push_end(track.stream.index,
                     may_hold ? setup_.demuxer.plausible_end(track.stream) : std::nullopt);
  }
}

void Playback::deliver(Track& track, Packet packet) {
  if (!track.output.is_linked()) {
    track.has_skipped = true;
  } else if (packet.is_key() && packet.stream() == track.stream.index) {
    track.has_skipped = false;
  }
  if (!track.has_skipped) queues_.push(track.stream.index, std::move(packet));
}

void Playback::decode_items(Track& track) {
  std::unique_ptr<StreamDecoder> decoder;
  if (track.stream.kind == StreamKind::video) {
    decoder = std::make_unique<VideoDecoder>(track.stream, setup_.demuxer.info().streams,
                                             setup_.alpha, track.output, setup_.reporter);
  } else {
    decoder = std::make_unique<SoundDecoder>(track.stream, track.output, setup_.reporter);
  }
  while (track.output.flow() == GST_FLOW_OK) {
    const std::optional<QueueItem> item = queues_.pop(track.stream.index, track.output.position());
    if (!item) return;
    if (item->kind == QueueItem::Kind::packet) {
      decoder->decode(item->packet);
    } else if (item->kind == QueueItem::Kind::gap) {
      decoder->skip_until(item->time.value());
    } else {
      if (track.output.is_linked()) decoder->finish(item->time);
      break;
    }
  }
  const GstFlowReturn flow = track.output.flow();
  if (flow == GST_FLOW_NOT_NEGOTIATED && !is_stopped_) {
    throw Error{
        "Downstream does not take the stream of {} as it is. Put ituconvert, ituconform or "
        "audioconvert after this element.",
        GST_PAD_NAME(track.output.gst())};
  }
  if (flow < GST_FLOW_EOS && !is_stopped_)
    throw Error{"Reading has stopped, because an element downstream has failed."};
}

void Playback::decode_stream(Track& track) {
  claim_thread();
  if (!setup_.element.guarded([&] { decode_items(track); })) fail();
  queues_.close(track.stream.index);
  if (is_stopped_ || track.output.flow() == GST_FLOW_FLUSHING) return;
  if (--unfinished_ == 0 && !has_failed_) setup_.on_finish();
  track.output.push_end();
}

}  // namespace itu::file
