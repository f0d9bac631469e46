#include "file/read/video/widen.hpp"

#include <algorithm>
#include <cstring>
#include <vector>

namespace itu::file {
namespace {

using Row = std::vector<std::uint16_t>;

constexpr std::uint32_t kFull = 0xffff;
constexpr std::uint32_t kGrey = 0x8000;
constexpr std::uint32_t kLimitedBlack = 16 << 8;

// Returns a table from each code to its 16-bit code. Limited range is shifted (BT.709 Part 2, item
// 3.4). Full range is scaled so that white stays at the top and zero chroma in the middle (H.273).
Row wide_codes(int depth, bool is_full, bool is_chroma) {
  const std::int64_t top = (1 << depth) - 1;
  const std::int64_t zero = is_chroma ? (top + 1) / 2 : 0;
  Row codes(top + 1);
  for (std::int64_t code = 0; code <= top; ++code) {
    const std::int64_t stretched =
        floor_div(2 * (code - zero) * kFull + top, 2 * top) + (is_chroma ? kGrey : 0);
    codes[code] = is_full ? std::max<std::int64_t>(stretched, 0) : code << (16 - depth);
  }
  return codes;
}

// The two chroma samples between which a luma sample lies, for linear interpolation.
struct Neighbours {
  int first = 0;
  int second = 0;
  std::uint32_t eighths = 0;  // the weight of the second sample, from 0 to 7

  static Neighbours of(int luma, int log2_step, bool is_cosited, int count) {
    const int step = 1 << log2_step;
    const int place = (8 * luma - (is_cosited ? 0 : 4 * (step - 1))) / step;
    const int first = floor_div(place, 8);
    return {std::clamp(first, 0, count - 1), std::clamp(first + 1, 0, count - 1),
            static_cast<std::uint32_t>(place - 8 * first)};
  }
  [[nodiscard]] std::uint16_t mix(std::uint32_t a, std::uint32_t b) const {
    return (a * (8 - eighths) + b * eighths + 4) / 8;
  }
};

// Reads the rows of one component at 16 bits, with the subsampling of the output format.
class ComponentReader {
 public:
  ComponentReader(const AVFrame& frame, const PictureFormat& format, int component, bool is_full)
      : frame_{frame},
        samples_{*av_pix_fmt_desc_get(format.decoded)},
        component_{component},
        has_fields_{format.tags.scan > StatedScan::progressive},
        site_{format.tags.chroma_site.value_or(AVCHROMA_LOC_LEFT)} {
    const GstVideoFormatInfo& wide = *gst_video_format_get_info(format.format);
    const bool is_chroma =
        GST_VIDEO_FORMAT_INFO_IS_YUV(&wide) && (component == 1 || component == 2);
    const int across = is_chroma ? samples_.log2_chroma_w : 0;
    const int down = is_chroma ? samples_.log2_chroma_h : 0;
    const Rect& shown = format.shown;
    part_ = {shown.x >> across,
             shown.y >> down,
             {ceil_div(shown.size.width, 1 << across), ceil_div(shown.size.height, 1 << down)}};
    if (is_chroma && wide.w_sub[1] == 0) {
      log2_upsampling_ = {across, down};
      upsampled_.resize(shown.size.width);
    }
    codes_ = wide_codes(is_palette() ? 8 : samples_.comp[component].depth, is_full, is_chroma);
    row_.resize(part_.size.width);
    other_row_ = row_;
  }

  Row& row(int y) {
    if (log2_upsampling_ == Size{}) return read(y, row_);
    // Each field has chroma rows of its own.
    const int fields = has_fields_ && part_.size.height > 1 ? 2 : 1;
    const Neighbours rows =
        Neighbours::of(y / fields, log2_upsampling_.height,
                       site_ == AVCHROMA_LOC_TOPLEFT || site_ == AVCHROMA_LOC_TOP,
                       ceil_div(part_.size.height - y % fields, fields));
    read(rows.first * fields + y % fields, row_);
    if (rows.eighths != 0) {
      std::ranges::transform(row_, read(rows.second * fields + y % fields, other_row_),
                             row_.begin(),
                             [&](std::uint32_t a, std::uint32_t b) { return rows.mix(a, b); });
    }
    const bool is_left = site_ == AVCHROMA_LOC_LEFT || site_ == AVCHROMA_LOC_TOPLEFT;
    for (int x = 0; x < std::ssize(upsampled_); ++x) {
      const Neighbours columns =
          Neighbours::of(x, log2_upsampling_.width, is_left, part_.size.width);
      upsampled_[x] = columns.mix(row_[columns.first], row_[columns.second]);
    }
    return upsampled_;
  }

 private:
  [[nodiscard]] bool is_palette() const { return (samples_.flags & AV_PIX_FMT_FLAG_PAL) != 0; }

  Row& read(int y, Row& into) const {
    const AVComponentDescriptor& layout = samples_.comp[is_palette() ? 0 : component_];
    const std::uint8_t* line =
        frame_.data[layout.plane] + std::ptrdiff_t{part_.y + y} * frame_.linesize[layout.plane];
    const bool is_plain_words = layout.step == 2 && layout.depth > 8 && layout.shift == 0 &&
                                (samples_.flags & AV_PIX_FMT_FLAG_BE) == 0;
    if (is_palette()) {
      // An entry's bytes are blue, green, red and alpha.
      const int byte = component_ == kAlpha ? 3 : 2 - component_;
      for (int x = 0; x < std::ssize(into); ++x)
        into[x] = frame_.data[1][4 * line[part_.x + x] + byte];
    } else if (is_plain_words) {
      std::memcpy(into.data(), line + 2 * part_.x, 2 * into.size());
    } else {
      av_read_image_line(into.data(), const_cast<const std::uint8_t**>(frame_.data),
                         frame_.linesize, &samples_, part_.x, part_.y + y, component_,
                         part_.size.width, 0);
    }
    const std::size_t top = codes_.size() - 1;
    for (std::uint16_t& code : into) code = codes_[code & top];
    return into;
  }

  const AVFrame& frame_;
  const AVPixFmtDescriptor& samples_;
  int component_;
  bool has_fields_;
  AVChromaLocation site_;
  Rect part_;
  Size log2_upsampling_;
  Row codes_;
  Row row_;
  Row other_row_;
  Row upsampled_;
};

// Composites over black. It works on the coded values, not on light, as editors and mixers do.
void composite(Row& colour, const Row& alpha, std::uint32_t black) {
  std::ranges::transform(colour, alpha, colour.begin(),
                         [black](std::uint32_t code, std::uint32_t a) {
                           return (code * a + black * (kFull - a) + kFull / 2) / kFull;
                         });
}

void store(const Row& row, const GstVideoFormatInfo& info, int component, int y,
           const TargetPlanes& target) {
  std::byte* first =
      target.row(static_cast<int>(info.plane[component]), y) + offset_in_row(info, component);
  const std::ptrdiff_t step = info.pixel_stride[component];
  for (const std::uint16_t code : row) std::memcpy(std::exchange(first, first + step), &code, 2);
}

}  // namespace

bool widen(const AVFrame& frame, const PictureFormat& format, const TargetPlanes& target) {
  const GstVideoFormatInfo& info = *gst_video_format_get_info(format.format);
  const AVPixFmtDescriptor& samples = *av_pix_fmt_desc_get(format.decoded);
  const bool is_ycbcr = GST_VIDEO_FORMAT_INFO_IS_YUV(&info);
  // Where the file is silent, this is the range that our elements will guess.
  const bool is_full = format.tags.range ? format.tags.range == AVCOL_RANGE_JPEG : !is_ycbcr;
  const bool is_grey = samples.nb_components < 3 && format.decoded != AV_PIX_FMT_PAL8;

  std::vector<ComponentReader> colours;
  const int colour_count = std::min<int>(info.n_components, kAlpha);
  colours.reserve(colour_count);
  for (int c = 0; c < colour_count; ++c)
    colours.emplace_back(frame, format, is_grey ? 0 : c, is_full);
  std::optional<ComponentReader> alpha;
  if (format.has_alpha()) alpha.emplace(frame, format, is_grey ? 1 : kAlpha, true);
  const Row opaque(format.shown.size.width, kFull);

  bool was_transparent = false;
  for (int y = 0; y < format.shown.size.height; ++y) {
    const Row& coverage = alpha ? alpha->row(y) : opaque;
    const bool composites = format.is_composited && coverage != opaque;
    was_transparent |= composites;
    for (int c = 0; c < colour_count; ++c) {
      if (y % (1 << info.h_sub[c]) != 0) continue;
      Row& row = colours[c].row(y >> info.h_sub[c]);
      if (composites)
        composite(row, coverage, is_ycbcr && c > 0 ? kGrey : is_full ? 0 : kLimitedBlack);
      store(row, info, c, y >> info.h_sub[c], target);
    }
    if (GST_VIDEO_FORMAT_INFO_HAS_ALPHA(&info))
      store(format.is_composited ? opaque : coverage, info, kAlpha, y, target);
  }
  return was_transparent;
}

}  // namespace itu::file
