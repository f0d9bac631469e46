#include "convert/write.hpp"

#include <cstring>
#include <limits>

#include "standard/refusal.hpp"

namespace itu {
namespace {

// v210 rows are padded to 128 bytes, and hardware reads the padding.
constexpr int kV210RowAlignment = 128;

class PlaneWriter final : public RowWriter {
 public:
  PlaneWriter(Graph& graph, const PixelLayout& layout, int plane, Size size,
              const Quantizers& components)
      : plane_{plane},
        packing_{layout.planes()[plane].packing},
        words_{layout.words()},
        pack_{graph.kernels().pack.at(static_cast<int>(packing_))},
        lines_{size.width, 4},
        row_bytes_(layout.plane_bytes(plane, size).width),
        copy_{group_of(packing_).whole_bytes(static_cast<int>(row_bytes_))} {
    for (int s = 0; s < group_of(packing_).slots; ++s) {
      const int c = layout.planes()[plane].components.at(s);
      slots_.at(s) = lines_.line(s).data();
      if (c == kFiller) {
        std::ranges::fill(lines_.line(s), words_.limit());
        continue;
      }
      row_step_ = layout.subsampling(c).vertical;
      const Source source{components.at(c).value(),
                          lines_.line(s).first(layout.size_of(c, size).width)};
      if (source.quantizer.constant()) {
        source.quantizer.run(0, source.line);
      } else {
        sources_.push_back(source);
      }
    }
    direct_ = packing_ == Packing::words1 && words_.shift == 0 && !sources_.empty();
    if (!direct_)
      graph.describe(text("pack ", layout.info().name, " plane ", plane), pack_.backend);
  }

  void write(const TargetPlanes& picture, int luma_row) override {
    if (luma_row % row_step_ != 0) return;
    const int y = luma_row / row_step_;
    const std::span<std::byte> row{picture.row(plane_, y), row_bytes_};
    if (group_of(packing_).fits(row)) {
      fill(row, y);
    } else {
      fill(copy_.line(), y);
      std::ranges::copy(copy_.line().first(row_bytes_), row.begin());
    }
    if (packing_ == Packing::v210) {
      const int padded =
          ceil_div(static_cast<int>(row.size()), kV210RowAlignment) * kV210RowAlignment;
      std::fill(row.data() + row.size(),
                row.data() + std::min(padded, std::abs(picture.stride[plane_])), std::byte{0});
    }
  }

 private:
  struct Source {
    Quantizer quantizer;
    std::span<Code> line;
  };

  // Lines stay zero beyond the picture, and so do the unused samples of a row's last group.
  void fill(std::span<std::byte> row, int y) {
    if (direct_) {
      return sources_[0].quantizer.run(y, {reinterpret_cast<Code*>(row.data()), row.size() / 2});
    }
    for (const Source& source : sources_) source.quantizer.run(y, source.line);
    pack_.run(row, slots_, words_);
  }

  int plane_;
  Packing packing_;
  WordFormat words_;
  Kernel<Pack> pack_;
  LineBuffer<Code> lines_;
  std::size_t row_bytes_;
  LineBuffer<std::byte> copy_;
  CodeSlots slots_{};
  std::vector<Source> sources_;
  int row_step_ = 1;
  bool direct_ = false;  // a row is a line of codes, and needs no packing
};

// For formats that have no layout here. GStreamer's function takes whole pixels with alpha first,
// and keeps the chroma of the first pixel of each group.
template <class Word>
class StockWriter final : public RowWriter {
 public:
  StockWriter(const PixelLayout& layout, Size size, Quantizers components)
      : layout_{layout},
        size_{size},
        components_{std::move(components)},
        codes_{size.width},
        pixels_{4 * size.width} {
    std::ranges::fill(pixels_.line(), std::numeric_limits<Word>::max());
  }

  void write(const TargetPlanes& picture, int y) override {
    for (int c = 0; c < kComponentCount; ++c) {
      const Subsampling factors = layout_.subsampling(c);
      if (!layout_.has(c) || y % factors.vertical != 0) continue;
      const std::span<Code> codes = codes_.line().first(layout_.size_of(c, size_).width);
      components_.at(c).value().run(y / factors.vertical, codes);
      const int shift = 8 * static_cast<int>(sizeof(Word)) - layout_.depth(c);
      const int log2_factor = std::countr_zero(static_cast<unsigned>(factors.horizontal));
      Word* words = pixels_.line().data() + (c + 1) % 4;
      for (int x = 0; x < size_.width; ++x, words += 4) {
        *words = static_cast<Word>(codes[x >> log2_factor] << shift);
      }
    }
    const GstVideoFormatInfo& info = layout_.info();
    std::array<gpointer, GST_VIDEO_MAX_PLANES> data{};
    std::ranges::copy(picture.data, data.begin());
    info.pack_func(&info, GST_VIDEO_PACK_FLAG_TRUNCATE_RANGE, pixels_.line().data(), 0, data.data(),
                   picture.stride.data(), GST_VIDEO_CHROMA_SITE_UNKNOWN, y, size_.width);
    if (y == 0 && GST_VIDEO_FORMAT_INFO_HAS_PALETTE(&info)) {
      gsize bytes = 0;
      const void* palette = gst_video_format_get_palette(info.format, &bytes);
      std::memcpy(picture.data[1], palette, bytes);
    }
  }

 private:
  PixelLayout layout_;
  Size size_;
  Quantizers components_;
  LineBuffer<Code> codes_;
  LineBuffer<Word> pixels_;
};

}  // namespace

RowWriters make_writers(Graph& graph, const PixelLayout& layout, Size size,
                        const Quantizers& components) {
  RowWriters writers;
  for (int plane = 0; plane < std::ssize(layout.planes()); ++plane) {
    writers.push_back(std::make_unique<PlaneWriter>(graph, layout, plane, size, components));
  }
  if (!writers.empty()) return writers;

  graph.describe(text("pack ", layout.info().name), "gstreamer");
  if (PixelLayout{layout.info().unpack_format}.depth(0) == 8) {
    writers.push_back(std::make_unique<StockWriter<std::uint8_t>>(layout, size, components));
  } else {
    writers.push_back(std::make_unique<StockWriter<std::uint16_t>>(layout, size, components));
  }
  return writers;
}

}  // namespace itu
