#include "engine/image/unpack.hpp"

#include "engine/base/text.hpp"
#include "engine/image/kernels/kernels.hpp"

namespace itu {
namespace {

void prefetch(std::span<const std::byte> row, std::ptrdiff_t ahead) {
  const std::uintptr_t start = reinterpret_cast<std::uintptr_t>(row.data()) + ahead;
  for (std::size_t at = 0; at < row.size(); at += 64) {
    __builtin_prefetch(reinterpret_cast<const void*>(start + at));
  }
}

class PlaneReader final : public StageOf<Sample> {
 public:
  PlaneReader(const RowGraph& graph, const PixelLayout& layout, int plane, Size size)
      : StageOf{size.width, group_of(layout.planes()[plane].packing).slots},
        picture_{graph.picture()},
        plane_{plane},
        group_{group_of(layout.planes()[plane].packing)},
        words_{layout.words()},
        unpack_{
            kernels_of<ImageKernels>().unpack.at(static_cast<int>(layout.planes()[plane].packing))},
        row_bytes_(layout.plane_bytes(plane, size).width),
        copy_{group_.whole_bytes(static_cast<int>(row_bytes_))} {}

  [[nodiscard]] Backend backend() const { return unpack_.backend; }

 private:
  void compute(int y, int slot) override {
    std::span<const std::byte> row{picture_.row(plane_, y), row_bytes_};
    // Highway's kernels prefetch as they go.
    if (unpack_.backend != Backend::highway) prefetch(row, picture_.stride[plane_]);
    if (!group_.fits(row)) {
      std::ranges::copy(row, copy_.line().begin());
      row = copy_.line();
    }
    SampleSlots slots{};
    for (int s = 0; s < group_.slots; ++s) slots[s] = line(s, slot).data();
    unpack_.run(row, slots, words_);
  }

  const SourcePlanes& picture_;
  int plane_;
  PixelGroup group_;
  WordFormat words_;
  Kernel<Unpack> unpack_;
  std::size_t row_bytes_;
  LineBuffer<std::byte> copy_;
};

// Reads one component of a format that is not in our table. GStreamer's function gives whole pixels
// with alpha first, and repeats subsampled chroma.
template <class Word>
class GstFormatReader final : public StageOf<Sample> {
 public:
  GstFormatReader(const RowGraph& graph, const PixelLayout& layout, int component, Size size)
      : StageOf{layout.size_of(component, size).width, 1},
        picture_{graph.picture()},
        layout_{layout},
        component_{component},
        width_{layout.gst_pack_width(size.width)},
        pixels_{4 * width_} {}

 private:
  void compute(int y, int slot) override {
    const Subsampling factors = layout_.subsampling(component_);
    std::array<gpointer, GST_VIDEO_MAX_PLANES> data{};
    std::ranges::transform(picture_.data, data.begin(),
                           [](const std::byte* plane) { return const_cast<std::byte*>(plane); });
    const Word* pixels = pixels_.line().data();
    layout_.info().unpack_func(&layout_.info(), GST_VIDEO_PACK_FLAG_TRUNCATE_RANGE,
                               pixels_.line().data(), data.data(), picture_.stride.data(), 0,
                               y * factors.vertical, width_);
    const int depth = layout_.depth(component_);
    const std::span<Sample> out = line(0, slot);
    for (std::size_t x = 0; x < out.size(); ++x) {
      const Word word = pixels[4 * x * factors.horizontal + (component_ + 1) % 4];
      out[x] = to_sample(word >> (8 * sizeof(Word) - depth), depth);
    }
  }

  const SourcePlanes& picture_;
  PixelLayout layout_;
  int component_;
  int width_;
  LineBuffer<Word> pixels_;
};

}  // namespace

Components read_picture(RowGraph& graph, const PixelLayout& layout, Size size) {
  Components components;
  const auto found = [&](int c, StageOf<Sample>* stage, int output) {
    components.at(c) = StageOutput{stage, output, layout.size_of(c, size), 16 - layout.depth(c)};
  };
  for (int plane = 0; plane < std::ssize(layout.planes()); ++plane) {
    auto* reader = graph.add<PlaneReader>(graph, layout, plane, size);
    graph.describe_last_stage(formatted("unpack {} plane {}", layout.info().name, plane),
                              reader->backend());
    const PlaneLayout& slots = layout.planes()[plane];
    for (int s = 0; s < group_of(slots.packing).slots; ++s) {
      if (slots.components.at(s) != kFiller) found(slots.components.at(s), reader, s);
    }
    const bool is_words = slots.packing == Packing::words1 && layout.words().shift == 0;
    if (is_words || slots.packing == Packing::bytes1) {
      components.at(slots.components[0]).value().plane = {
          plane, is_words ? ElementType::words : ElementType::bytes};
    }
  }
  if (!layout.planes().empty()) return components;

  graph.describe(formatted("unpack {}", layout.info().name), "gstreamer");
  for (int c = 0; c < kComponentCount; ++c) {
    if (!layout.has(c)) continue;
    if (PixelLayout{layout.info().unpack_format}.depth(0) == 8) {
      found(c, graph.add<GstFormatReader<std::uint8_t>>(graph, layout, c, size), 0);
    } else {
      found(c, graph.add<GstFormatReader<std::uint16_t>>(graph, layout, c, size), 0);
    }
  }
  return components;
}

}  // namespace itu
