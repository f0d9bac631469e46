#include "common/quicktime_tags.hpp"

#include <array>
#include <cstdint>
#include <string>
#include <utility>

#include "elements/base/owned.hpp"

namespace tool {
namespace {

class AtomWalk {
 public:
  explicit AtomWalk(std::istream& file) : file_{file} {}

  void visit(std::streamoff at, std::streamoff end, std::size_t depth) {
    constexpr std::array kPath{"moov", "trak", "mdia", "minf", "stbl", "stsd"};
    // Where the atoms begin in a table of sample descriptions, and in a description of video.
    constexpr int kTableHead = 8;
    constexpr int kDescriptionHead = 78;
    while (end - at >= 8 && --budget_ > 0 && file_.seekg(at)) {
      std::uint64_t size = number(4);
      const std::string type = letters();
      if (size == 1) size = number(8);
      if (!file_ || size < 8 || size > static_cast<std::uint64_t>(end - at)) return;
      const std::streamoff inside = file_.tellg();
      at += static_cast<std::streamoff>(size);
      if (depth < kPath.size()) {
        if (type == "stco" || type == "co64") take_first_chunk(type == "stco" ? 4 : 8);
        if (type == "mvhd") take_length();
        if (type == "mvex") tags.length.reset();
        if (type != kPath[depth]) continue;
        visit(inside + (type == "stsd" ? kTableHead : 0), at, depth + 1);
        if (type == "trak") end_track();
      } else if (depth > kPath.size()) {
        take(type);
      } else if (type == "tmcd") {
        take_timecode_format();
      } else if ((type == "v210" || type == "2vuy") && !std::exchange(has_video_, true)) {
        visit(inside + kDescriptionHead, at, depth + 1);
      }
    }
  }

  QuickTimeTags tags;

 private:
  std::uint64_t number(int bytes) {
    std::uint64_t value = 0;
    while (bytes-- > 0) value = value << 8 | (file_.get() & 0xff);
    return value;
  }

  std::string letters() {
    std::string four(4, ' ');
    file_.read(four.data(), 4);
    return four;
  }

  void take(const std::string& type) {
    if (type == "colr" && letters().starts_with("ncl")) {
      GstVideoColorimetry colour{};
      colour.range = GST_VIDEO_COLOR_RANGE_16_235;
      colour.primaries = gst_video_color_primaries_from_iso(number(2));
      colour.transfer = gst_video_transfer_function_from_iso(number(2));
      colour.matrix = gst_video_color_matrix_from_iso(number(2));
      if (colour.matrix > GST_VIDEO_COLOR_MATRIX_RGB) tags.colorimetry = colour;
    } else if (type == "fiel" && number(1) == 2) {
      const std::uint64_t order = number(1);
      if (order == 1 || order == 9) tags.field_order = GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST;
      if (order == 6 || order == 14) tags.field_order = GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
    } else if (type == "pasp") {
      const auto across = static_cast<std::int32_t>(number(4));
      const auto down = static_cast<std::int32_t>(number(4));
      if (across > 0 && down > 0) tags.pixel_aspect = {across, down};
    }
  }

  void take_length() {
    const int bytes = number(4) >> 24 == 1 ? 8 : 4;
    file_.ignore(2 * bytes);  // two dates
    const std::uint64_t scale = number(4);
    const std::streamoff offset = file_.tellg();
    const std::uint64_t ticks = number(bytes);
    // All ones is for an unknown length.
    if (file_ && scale > 0 && ticks != ~std::uint64_t{0} >> (64 - 8 * bytes))
      tags.length = {gst_util_uint64_scale(ticks, GST_SECOND, scale), offset, bytes};
  }

  void take_timecode_format() {
    file_.ignore(12);
    const bool drops_frames = (number(4) & 1) != 0;
    file_.ignore(8);  // the exact rate
    timecode_ = {0, static_cast<int>(number(1)), drops_frames};
  }

  void take_first_chunk(int bytes) {
    file_.ignore(4);
    if (number(4) > 0) first_chunk_ = static_cast<std::streamoff>(number(bytes));
  }

  // A timecode track's sample is the number of its first frame.
  void end_track() {
    if (timecode_ && first_chunk_ && !tags.timecode && file_.seekg(*first_chunk_)) {
      timecode_->first_frame = number(4);
      if (file_) tags.timecode = timecode_;
    }
    file_.clear();
    timecode_.reset();
    first_chunk_.reset();
  }

  std::istream& file_;
  int budget_ = 100'000;  // atoms
  bool has_video_ = false;
  // Of the track that is being read.
  std::optional<TimecodeTrack> timecode_;
  std::optional<std::streamoff> first_chunk_;
};

}  // namespace

std::optional<GstVideoTimeCode> TimecodeTrack::label(const GstVideoInfo& video,
                                                     std::uint64_t frame) const {
  constexpr int kFastest = 1000;
  const auto nominal =
      static_cast<int>(gst_util_uint64_scale_int_round(video.fps_n, 1, video.fps_d));
  if (labels_a_second == 0 || nominal == 0 || nominal > kFastest || nominal % labels_a_second != 0)
    return std::nullopt;
  GstVideoTimeCode code{};
  gst_video_time_code_init(
      &code, video.fps_n, video.fps_d, nullptr,
      drops_frames ? GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME : GST_VIDEO_TIME_CODE_FLAGS_NONE, 0, 0, 0,
      0, 0);
  if (!gst_video_time_code_is_valid(&code)) return std::nullopt;
  gst_video_time_code_add_frames(&code,
                                 std::int64_t{first_frame} * (nominal / labels_a_second) + frame);
  return code;
}

QuickTimeTags QuickTimeTags::read(std::istream& file) {
  AtomWalk walk{file};
  walk.visit(0, file.seekg(0, std::ios::end).tellg(), 0);
  return walk.tags;
}

void QuickTimeTags::apply_to(GstCaps* caps) const {
  if (colorimetry) {
    const std::string name = itu::take_string(gst_video_colorimetry_to_string(&*colorimetry));
    gst_caps_set_simple(caps, "colorimetry", G_TYPE_STRING, name.c_str(), nullptr);
  }
  if (field_order) {
    gst_caps_set_simple(caps, "interlace-mode", G_TYPE_STRING, "interleaved", "field-order",
                        G_TYPE_STRING, gst_video_field_order_to_string(*field_order), nullptr);
  }
  if (pixel_aspect) {
    gst_caps_set_simple(caps, "pixel-aspect-ratio", GST_TYPE_FRACTION, pixel_aspect->first,
                        pixel_aspect->second, nullptr);
  }
}

}  // namespace tool
