#include "engine/image/pixel_layout.hpp"

#include <algorithm>
#include <initializer_list>
#include <string_view>

#include "engine/base/error.hpp"

namespace itu {
namespace {

enum class Justify { low, high };

struct Storage {
  constexpr Storage(std::initializer_list<PlaneLayout> list, Justify where = Justify::low)
      : count{list.size()}, justify{where} {
    std::ranges::copy(list, planes.begin());
  }
  std::array<PlaneLayout, GST_VIDEO_MAX_PLANES> planes{};
  std::size_t count;
  Justify justify;
};

struct Row {
  GstVideoFormat format;
  Storage storage;
};

constexpr int kY = 0, kU = 1, kV = 2, kR = 0, kG = 1, kB = 2, kA = kAlpha, kX = kFiller;
using enum Packing;

constexpr Storage planar(Packing packing, int first, int second, int third) {
  return {{{packing, {first}}, {packing, {second}}, {packing, {third}}}};
}
constexpr Storage packed(Packing packing, std::array<int, 4> slots, Justify where = Justify::low) {
  return {{{packing, slots}}, where};
}

constexpr Storage kPlanar8 = planar(bytes1, kY, kU, kV);
constexpr Storage kPlanar16 = planar(words1, kY, kU, kV);
constexpr Storage kGbr16 = planar(words1, kG, kB, kR);
constexpr Storage kSemiPlanar8{{{bytes1, {kY}}, {bytes2, {kU, kV}}}};
constexpr Storage kSemiPlanar16{{{words1, {kY}}, {words2, {kU, kV}}}, Justify::high};

// The formats that our own kernels read and write. To add one, add a row that gives the Packing of
// each plane and the component in each slot. Depth and subsampling come from GStreamer's
// description of the format.
constexpr auto kLayouts = std::to_array<Row>({
    {GST_VIDEO_FORMAT_v210, packed(v210, {kY, kU, kV})},
    {GST_VIDEO_FORMAT_UYVY, packed(uyvy, {kY, kU, kV})},
    {GST_VIDEO_FORMAT_YUY2, packed(yuyv, {kY, kU, kV})},
    {GST_VIDEO_FORMAT_UYVP, packed(uyvp, {kY, kU, kV})},
    {GST_VIDEO_FORMAT_Y210, packed(yuyv_words, {kY, kU, kV}, Justify::high)},
    {GST_VIDEO_FORMAT_Y42B, kPlanar8},
    {GST_VIDEO_FORMAT_I422_10LE, kPlanar16},
    {GST_VIDEO_FORMAT_I422_12LE, kPlanar16},
    {GST_VIDEO_FORMAT_NV16, kSemiPlanar8},
    {GST_VIDEO_FORMAT_NV61,
     {{{bytes1, {kY}}, {bytes2, {kV, kU}}}}},  // GStreamer packs NV61 wrongly at odd widths.
    {GST_VIDEO_FORMAT_I420, kPlanar8},
    {GST_VIDEO_FORMAT_YV12, planar(bytes1, kY, kV, kU)},
    {GST_VIDEO_FORMAT_NV12, kSemiPlanar8},
    {GST_VIDEO_FORMAT_NV21, {{{bytes1, {kY}}, {bytes2, {kV, kU}}}}},
    {GST_VIDEO_FORMAT_I420_10LE, kPlanar16},
    {GST_VIDEO_FORMAT_I420_12LE, kPlanar16},
    {GST_VIDEO_FORMAT_P010_10LE, kSemiPlanar16},
    {GST_VIDEO_FORMAT_Y444, kPlanar8},
    {GST_VIDEO_FORMAT_Y444_10LE, kPlanar16},
    {GST_VIDEO_FORMAT_Y444_12LE, kPlanar16},
    {GST_VIDEO_FORMAT_Y444_16LE, kPlanar16},
    {GST_VIDEO_FORMAT_A444_10LE,
     {{{words1, {kY}}, {words1, {kU}}, {words1, {kV}}, {words1, {kA}}}}},
    {GST_VIDEO_FORMAT_AYUV, packed(bytes4, {kA, kY, kU, kV})},
    {GST_VIDEO_FORMAT_AYUV64, packed(words4, {kA, kY, kU, kV})},
    {GST_VIDEO_FORMAT_RGB, packed(bytes3, {kR, kG, kB})},
    {GST_VIDEO_FORMAT_BGR, packed(bytes3, {kB, kG, kR})},
    {GST_VIDEO_FORMAT_RGBx, packed(bytes4, {kR, kG, kB, kX})},
    {GST_VIDEO_FORMAT_BGRx, packed(bytes4, {kB, kG, kR, kX})},
    {GST_VIDEO_FORMAT_xRGB, packed(bytes4, {kX, kR, kG, kB})},
    {GST_VIDEO_FORMAT_xBGR, packed(bytes4, {kX, kB, kG, kR})},
    {GST_VIDEO_FORMAT_RGBA, packed(bytes4, {kR, kG, kB, kA})},
    {GST_VIDEO_FORMAT_BGRA, packed(bytes4, {kB, kG, kR, kA})},
    {GST_VIDEO_FORMAT_ARGB, packed(bytes4, {kA, kR, kG, kB})},
    {GST_VIDEO_FORMAT_ABGR, packed(bytes4, {kA, kB, kG, kR})},
    {GST_VIDEO_FORMAT_r210, packed(r210, {kR, kG, kB})},
    {GST_VIDEO_FORMAT_GBR, planar(bytes1, kG, kB, kR)},
    {GST_VIDEO_FORMAT_GBR_10LE, kGbr16},
    {GST_VIDEO_FORMAT_GBR_12LE, kGbr16},
    {GST_VIDEO_FORMAT_ARGB64, packed(words4, {kA, kR, kG, kB})},
    {GST_VIDEO_FORMAT_RGBA64_LE, packed(words4, {kR, kG, kB, kA})},
    {GST_VIDEO_FORMAT_GRAY8, packed(bytes1, {kY})},
    {GST_VIDEO_FORMAT_GRAY16_LE, packed(words1, {kY})},
});

}  // namespace

PixelLayout::PixelLayout(GstVideoFormat format) : info_{gst_video_format_get_info(format)} {
  const auto* row = std::ranges::find(kLayouts, format, &Row::format);
  if (row == kLayouts.end()) return;
  planes_ = std::span{row->storage.planes}.first(row->storage.count);
  words_ = {depth(0), row->storage.justify == Justify::high ? 16 - depth(0) : 0};
}

ColourModel PixelLayout::model() const {
  if (GST_VIDEO_FORMAT_INFO_IS_RGB(info_)) return ColourModel::rgb;
  return GST_VIDEO_FORMAT_INFO_IS_GRAY(info_) ? ColourModel::grey : ColourModel::ycbcr;
}

int PixelLayout::depth(int component) const {
  // A palette's entries are 8-bit ARGB; GStreamer describes the index and the table instead.
  return GST_VIDEO_FORMAT_INFO_HAS_PALETTE(info_) ? 8 : static_cast<int>(info_->depth[component]);
}

Subsampling PixelLayout::subsampling(int component) const {
  return {1 << info_->w_sub[component], 1 << info_->h_sub[component]};
}

Size PixelLayout::size_of(int component, Size picture) const {
  const Subsampling factors = subsampling(component);
  return {ceil_div(picture.width, factors.horizontal), ceil_div(picture.height, factors.vertical)};
}

int PixelLayout::gst_pack_width(int width) const {
  constexpr std::array kEvenOnly{GST_VIDEO_FORMAT_NV12_10LE32, GST_VIDEO_FORMAT_NV16_10LE32,
                                 GST_VIDEO_FORMAT_NV12_10BE_8L128};
  if (width % 2 == 1 && std::ranges::count(kEvenOnly, info_->format) > 0) {
    throw Error{
        "GStreamer's rows of {} may be too short at a width of {}. Use an even width, or "
        "P010_10LE.",
        info_->name, width};
  }
  // These formats are matched by name, because GStreamer 1.22 does not have them.
  const int group = std::string_view{info_->name}.starts_with("MT2110") ? 16 : 1;
  return ceil_div(width, group) * group;
}

Size PixelLayout::plane_bytes(int plane, Size picture) const {
  if (!planes_.empty()) {
    const PixelGroup group = group_of(planes_[plane].packing);
    const Size size = size_of(std::max(planes_[plane].components[0], 0), picture);
    // GStreamer's UYVP rows have no room for the unused luma sample after an odd width.
    const int unused = planes_[plane].packing == uyvp ? size.width % 2 : 0;
    return {ceil_div(size.width, group.pixels) * group.bytes - unused, size.height};
  }
  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE(info_) && plane == 1) return {256 * 4, 1};
  Size bytes;
  for (int c = 0; c < static_cast<int>(info_->n_components); ++c) {
    if (static_cast<int>(info_->plane[c]) != plane) continue;
    const Size size = size_of(c, picture);
    bytes = {std::max(bytes.width, size.width * info_->pixel_stride[c]), size.height};
  }
  if (bytes.width == 0) {
    // Formats that pack across bytes give no pixel stride; their default row is all that is known.
    GstVideoInfo tight;
    gst_video_info_set_format(&tight, info_->format, picture.width, picture.height);
    bytes.width = tight.stride[plane];
  }
  return bytes;
}

}  // namespace itu
