#include "engine/image/pack.hpp"

#include <cstring>
#include <limits>

#include "engine/base/text.hpp"
#include "engine/image/kernels/kernels.hpp"
#include "engine/image/v210.hpp"

namespace itu {
namespace {

// The lines stay zero beyond the picture's width, so the unused samples of a row's last group are
// zero.
class PlanePacker final : public Packer {
 public:
  PlanePacker(RowGraph& graph, const PixelLayout& layout, int plane, Size size)
      : plane_{plane},
        packing_{layout.planes()[plane].packing},
        group_{group_of(packing_)},
        words_{layout.words()},
        pack_{kernels_of<ImageKernels>().pack.at(static_cast<int>(packing_))},
        lines_{size.width, 4},
        row_bytes_(layout.plane_bytes(plane, size).width),
        copy_{group_.whole_bytes(static_cast<int>(row_bytes_))},
        is_plain_{packing_ == Packing::words1 && words_.shift == 0} {
    for (int s = 0; s < group_.slots; ++s) {
      const int c = layout.planes()[plane].components.at(s);
      slots_.at(s) = lines_.line(s).data();
      if (c == kFiller) {
        std::ranges::fill(lines_.line(s), words_.limit());
      } else {
        row_step_ = layout.subsampling(c).vertical;
        components_.emplace_back(c, lines_.line(s).first(layout.size_of(c, size).width));
      }
    }
    if (!is_plain_)
      graph.describe(formatted("pack {} plane {}", layout.info().name, plane), pack_.backend);
  }

  void open(int y, RowTargets& targets) override {
    row_ = {};
    if ((y & (row_step_ - 1)) != 0) return;
    row_ = {targets.picture.row(plane_, y / row_step_), row_bytes_};
    for (const auto& [component, line] : components_) targets.codes[component] = line;
    if (is_plain_ && group_.fits(row_)) {
      targets.codes[components_[0].first] = {reinterpret_cast<Code*>(row_.data()), row_.size() / 2};
      row_ = {};
    }
  }

  void pack(int /*y*/, const TargetPlanes& picture) override {
    if (row_.empty()) return;
    if (group_.fits(row_)) {
      pack_.run(row_, slots_, words_);
    } else {
      pack_.run(copy_.line(), slots_, words_);
      std::ranges::copy(copy_.line().first(row_bytes_), row_.begin());
    }
    if (packing_ == Packing::v210) v210::clear_padding(row_, picture.stride[plane_]);
  }

 private:
  int plane_;
  Packing packing_;
  PixelGroup group_;
  WordFormat words_;
  Kernel<Pack> pack_;
  LineBuffer<Code> lines_;
  std::size_t row_bytes_;
  LineBuffer<std::byte> copy_;
  bool is_plain_;  // A row is already a line of codes, and needs no packing.
  CodeSlots slots_{};
  std::vector<std::pair<int, std::span<Code>>> components_;
  int row_step_ = 1;
  std::span<std::byte> row_;  // This is empty if there is nothing to pack.
};

// Writes a format that is not in our table. GStreamer's function takes whole pixels with alpha
// first, and keeps the chroma of the first pixel of each group.
template <class Word>
class GstFormatPacker final : public Packer {
 public:
  GstFormatPacker(const PixelLayout& layout, Size size)
      : layout_{layout},
        size_{size},
        gst_pack_width_{layout.gst_pack_width(size.width)},
        codes_{size.width, kComponentCount},
        pixels_{4 * gst_pack_width_} {
    std::ranges::fill(pixels_.line(), std::numeric_limits<Word>::max());
  }

  void open(int /*y*/, RowTargets& targets) override {
    for (int c = 0; c < kComponentCount; ++c)
      targets.codes.at(c) = codes_.line(c).first(layout_.size_of(c, size_).width);
  }

  void pack(int y, const TargetPlanes& picture) override {
    for (int c = 0; c < kComponentCount; ++c) {
      if (!layout_.has(c)) continue;
      const int shift = 8 * static_cast<int>(sizeof(Word)) - layout_.depth(c);
      const int log2_factor =
          std::countr_zero(static_cast<unsigned>(layout_.subsampling(c).horizontal));
      const Code* codes = codes_.line(c).data();
      Word* words = pixels_.line().data() + (c + 1) % 4;
      for (int x = 0; x < size_.width; ++x, words += 4)
        *words = static_cast<Word>(codes[x >> log2_factor] << shift);
    }
    const GstVideoFormatInfo& info = layout_.info();
    std::array<gpointer, GST_VIDEO_MAX_PLANES> data{};
    std::ranges::copy(picture.data, data.begin());
    info.pack_func(&info, GST_VIDEO_PACK_FLAG_TRUNCATE_RANGE, pixels_.line().data(), 0, data.data(),
                   picture.stride.data(), GST_VIDEO_CHROMA_SITE_UNKNOWN, y, gst_pack_width_);
    if (y == 0 && GST_VIDEO_FORMAT_INFO_HAS_PALETTE(&info)) {
      gsize bytes = 0;
      const void* palette = gst_video_format_get_palette(info.format, &bytes);
      std::memcpy(picture.data[1], palette, bytes);
    }
  }

 private:
  PixelLayout layout_;
  Size size_;
  int gst_pack_width_;
  LineBuffer<Code> codes_;
  LineBuffer<Word> pixels_;
};

}  // namespace

std::vector<std::unique_ptr<Packer>> make_packers(RowGraph& graph, const PixelLayout& layout,
                                                  Size size, int first_plane) {
  std::vector<std::unique_ptr<Packer>> packers;
  for (int plane = first_plane; plane < std::ssize(layout.planes()); ++plane) {
    packers.push_back(std::make_unique<PlanePacker>(graph, layout, plane, size));
  }
  if (!layout.planes().empty()) return packers;

  graph.describe(formatted("pack {}", layout.info().name), "gstreamer");
  if (PixelLayout{layout.info().unpack_format}.depth(0) == 8) {
    packers.push_back(std::make_unique<GstFormatPacker<std::uint8_t>>(layout, size));
  } else {
    packers.push_back(std::make_unique<GstFormatPacker<std::uint16_t>>(layout, size));
  }
  return packers;
}

}  // namespace itu
