// A file's streams and their packets, as values.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/standard/timecode.hpp"
#include "file/libav.hpp"
#include "file/read/header_extras.hpp"
#include "file/read/picture_tags.hpp"

namespace itu::file {

enum class StreamKind { video, sound, captions, timecode, subtitles, cover_picture, data };

// How far a container's times can be trusted, and what a hole in them means.
enum class TimeStamps {
  // QuickTime and Matroska: a hole is a frame that is held.
  presentation,
  // Transport and program streams, and MXF: the rate is constant, so a hole is frames lost.
  broadcast,
  // AVI: it has only the times of decoding.
  decoding,
  // A bare bitstream: frames can only be counted.
  none,
};

// The label of a stream's first picture, as its container states it.
struct StartTimecode {
  Timecode label;
  Rational rate;            // zero if it is the video's
  Nanoseconds trimmed = 0;  // how far an edit list moves the start past the label
};

struct Stream {
  int index = 0;
  StreamKind kind = StreamKind::data;
  std::shared_ptr<const AVCodecParameters> codec;
  std::string language;
  int program = 0;  // of a transport stream
  TimeStamps stamps = TimeStamps::presentation;
  Nanoseconds tick = 1;  // the step in which the container counts time
  // These two are on the file's own clock until Demuxer has moved them.
  std::optional<Nanoseconds> start;
  std::optional<Nanoseconds> stated_end;
  // Matroska states only where its longest stream ends.
  bool end_is_the_files = false;
  std::vector<Edit> edits;

  // The rest is for video.
  PictureTags tags;
  bool has_separate_alpha = false;  // as WebM stores it
  std::optional<Aperture> aperture;
  Rational display_aspect;  // of the aperture; zero if it is not stated
  std::optional<StartTimecode> timecode;
  // The rates that the file suggests, the likeliest first.
  std::vector<Rational> suggested_rates;
  // Of some of its first frames, in order.
  std::vector<Nanoseconds> sample_times;

  [[nodiscard]] bool has_pad() const {
    return kind == StreamKind::video || kind == StreamKind::sound;
  }
};

struct TimeSpan {
  Nanoseconds start = 0;
  Nanoseconds end = 0;
};

// The library's packet, with its times in nanoseconds.
struct Packet {
  AvOwned<AVPacket> data;
  // Set if the stream needs a new decoder from here on.
  std::shared_ptr<const AVCodecParameters> new_codec{};
  // The file's times jump just before it.
  bool follows_jump = false;
  // Of an edited movie, the edit that it belongs to. What it has outside that is not played.
  std::optional<TimeSpan> edit{};

  [[nodiscard]] int stream() const { return data->stream_index; }
  [[nodiscard]] std::span<const std::uint8_t> bytes() const {
    return {data->data, data->data + data->size};
  }
  [[nodiscard]] bool is_key() const { return (data->flags & AV_PKT_FLAG_KEY) != 0; }
  // An edit list leaves it out, but later packets need it.
  [[nodiscard]] bool is_hidden() const { return (data->flags & AV_PKT_FLAG_DISCARD) != 0; }
  [[nodiscard]] std::optional<Nanoseconds> time() const { return either(data->pts, data->dts); }
  [[nodiscard]] std::optional<Nanoseconds> decoding_time() const {
    const std::optional<Nanoseconds> stamp = either(data->dts, data->pts);
    return stamp && edit ? std::clamp(*stamp, edit->start, edit->end) : stamp;
  }
  void shift(Nanoseconds by) {
    if (edit) edit = {edit->start + by, edit->end + by};
    for (std::int64_t* stamp : {&data->pts, &data->dts}) {
      if (*stamp != AV_NOPTS_VALUE) *stamp += by;
    }
  }

 private:
  static std::optional<Nanoseconds> either(std::int64_t first, std::int64_t second) {
    const std::int64_t stamp = first != AV_NOPTS_VALUE ? first : second;
    return stamp != AV_NOPTS_VALUE ? std::optional{stamp} : std::nullopt;
  }
};

}  // namespace itu::file
