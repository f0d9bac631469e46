#include "common/quicktime_tags.hpp"

#include <array>
#include <cstdint>
#include <string>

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
    while (!has_track_ && end - at >= 8 && --budget_ > 0 && file_.seekg(at)) {
      std::uint64_t size = number(4);
      const std::string type = letters();
      if (size == 1) size = number(8);
      if (!file_ || size < 8 || size > static_cast<std::uint64_t>(end - at)) return;
      const std::streamoff inside = file_.tellg();
      at += static_cast<std::streamoff>(size);
      if (depth < kPath.size()) {
        if (type == kPath[depth]) visit(inside + (type == "stsd" ? kTableHead : 0), at, depth + 1);
      } else if (depth > kPath.size()) {
        take(type);
      } else if (type == "v210" || type == "2vuy") {
        visit(inside + kDescriptionHead, at, depth + 1);
        has_track_ = true;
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
    }
  }

  std::istream& file_;
  int budget_ = 100'000;  // atoms
  bool has_track_ = false;
};

}  // namespace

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
}

}  // namespace tool
