// Describes a file's streams and packets as plain values, which all the steps of reading share.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/standard/timecode.hpp"
#include "file/libav.hpp"
#include "file/read/demux/header_extras.hpp"
#include "file/read/picture_tags.hpp"

namespace itu::file {

enum class StreamKind { video, sound, captions, timecode, subtitles, cover_picture, data };

// Says what kind of timestamps a container has, and so what a hole in them means.
enum class TimestampKind {
  // In QuickTime and Matroska, a hole is a frame that is held for longer.
  presentation,
  // In MXF and in transport and program streams, the rate is constant, so a hole is lost frames.
  broadcast,
  // AVI has only decoding times.
  decoding,
  // A bare bitstream has no timestamps, so its frames are counted.
  none,
};

// The timecode of a stream's first picture, as its container states it.
struct StartTimecode {
  Timecode label;
  Rational rate;            // zero if it is the video's
  Nanoseconds trimmed = 0;  // how far an edit list moves the start past that timecode
};

struct Stream {
  int index = 0;
  StreamKind kind = StreamKind::data;
  std::shared_ptr<const AVCodecParameters> codec;
  std::string language;
  int program = 0;  // its programme number in a transport stream
  TimestampKind timestamps = TimestampKind::presentation;
  Nanoseconds tick = 1;  // the step in which the container counts time
  // These two are on the file's own clock until Demuxer has moved them.
  std::optional<Nanoseconds> start;
  std::optional<Nanoseconds> stated_end;
  // `stated_end` is that of the whole file. Matroska states only where its longest stream ends.
  bool has_file_end = false;
  std::vector<Edit> edits;

  // The remaining members apply only to video.
  PictureTags tags;
  bool has_separate_alpha = false;  // WebM stores alpha as a second bitstream
  std::optional<Aperture> aperture;
  Rational display_aspect;  // of the aperture; zero if it is not stated
  std::optional<StartTimecode> timecode;
  // The rates that the file suggests, the likeliest first.
  std::vector<Rational> suggested_rates;
  // The times of the first frames, in order. They are the evidence for the frame rate.
  std::vector<Nanoseconds> first_frame_times;

  [[nodiscard]] bool has_pad() const {
    return kind == StreamKind::video || kind == StreamKind::sound;
  }
};

struct TimeSpan {
  Nanoseconds start = 0;
  Nanoseconds end = 0;
};

// An FFmpeg packet whose times are in nanoseconds.
struct Packet {
  AvOwned<AVPacket> data;
  // This is set if the stream needs a new decoder from this packet on.
  std::shared_ptr<const AVCodecParameters> new_codec{};
  // The file's timestamps jump just before this packet.
  bool follows_jump = false;
  // The span of the edit that the packet belongs to, if any. Content outside it is not played.
  std::optional<TimeSpan> edit{};

  [[nodiscard]] int stream() const { return data->stream_index; }
  [[nodiscard]] std::span<const std::uint8_t> bytes() const {
    return {data->data, data->data + data->size};
  }
  [[nodiscard]] bool is_key() const { return (data->flags & AV_PKT_FLAG_KEY) != 0; }
  // An edit list hides this packet's frame, but later frames are predicted from it.
  [[nodiscard]] bool is_hidden() const { return (data->flags & AV_PKT_FLAG_DISCARD) != 0; }
  [[nodiscard]] std::optional<Nanoseconds> time() const { return either(data->pts, data->dts); }
  [[nodiscard]] std::optional<Nanoseconds> decoding_time() const {
    const std::optional<Nanoseconds> timestamp = either(data->dts, data->pts);
    return timestamp && edit ? std::clamp(*timestamp, edit->start, edit->end) : timestamp;
  }
  // Returns the best estimate of when the packet's frame is shown. AVI has only decoding times.
  [[nodiscard]] std::optional<Nanoseconds> frame_time(const Stream& owner) const {
    return owner.timestamps == TimestampKind::decoding ? decoding_time() : time();
  }
  void shift(Nanoseconds by) {
    if (edit) edit = {edit->start + by, edit->end + by};
    for (std::int64_t* timestamp : {&data->pts, &data->dts}) {
      if (*timestamp != AV_NOPTS_VALUE) *timestamp += by;
    }
  }

 private:
  static std::optional<Nanoseconds> either(std::int64_t first, std::int64_t second) {
    const std::int64_t timestamp = first != AV_NOPTS_VALUE ? first : second;
    return timestamp != AV_NOPTS_VALUE ? std::optional{timestamp} : std::nullopt;
  }
};

}  // namespace itu::file
