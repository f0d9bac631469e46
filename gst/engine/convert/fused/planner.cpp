#include "engine/convert/fused/planner.hpp"

#include "engine/convert/filter_design.hpp"
#include "engine/convert/fused/kernels.hpp"
#include "engine/image/v210.hpp"

namespace itu {
namespace {

// Feeds a kernel from the picture's own rows where they are planar, and from stages elsewhere.
class FusedInput {
 public:
  // There are three cases: luma and chroma are both read directly, only luma is, or neither is.
  FusedInput(const RowGraph& graph, const std::array<const StageOutput*, 3>& signals,
             bool accepts_bytes)
      : picture_{&graph.picture()} {
    std::vector<StageOutput> staged;
    bool direct = true;
    for (int i = 0; i < 3; ++i) {
      if (signals[i] == nullptr) continue;
      const std::optional<StageOutput::Plane>& plane = signals[i]->plane;
      direct = direct && plane && (plane->type == ElementType::words || (i == 0 && accepts_bytes));
      sources_[i] = {nullptr, direct ? plane->type : ElementType::samples,
                     16 - signals[i]->spare_bits};
      places_[i] = direct ? plane->index : static_cast<int>(staged.size());
      if (!direct) staged.push_back(*signals[i]);
    }
    inputs_ = StageInputs{staged};
  }

  [[nodiscard]] ElementType luma_type() const { return sources_[0].type; }

  [[nodiscard]] SourceLines row(int y) const {
    const auto lines = inputs_.rows<Sample, 3>(y);
    SourceLines sources = sources_;
    for (int i = 0; i < 3; ++i) {
      sources[i].data = sources[i].type == ElementType::samples
                            ? reinterpret_cast<const std::byte*>(lines[places_[i]])
                            : picture_->row(places_[i], y);
    }
    return sources;
  }

 private:
  const SourcePlanes* picture_;
  SourceLines sources_;
  std::array<int, 3> places_{};
  StageInputs inputs_;
};

// The components of a 32-bit RGB format in the order of storage, without alpha or filler.
struct ByteOrder {
  std::array<int, 3> components;
  bool filler_first;
};

std::optional<ByteOrder> rgb32_order(const PixelLayout& layout) {
  if (layout.model() != ColourModel::rgb || layout.planes().empty() ||
      layout.planes()[0].packing != Packing::bytes4) {
    return std::nullopt;
  }
  const std::array<int, 4>& slots = layout.planes()[0].components;
  const int start = slots[0] == kFiller || slots[0] == kAlpha ? 1 : 0;
  return ByteOrder{{slots.at(start), slots.at(start + 1), slots.at(start + 2)}, start == 1};
}

// Turns a map of samples into one of 10-bit codes times 2^V210Matrix::kScaleBits.
AffineMap for_v210_codes(AffineMap map) {
  constexpr int kBitsLower = 16 - 10 - V210Matrix::kScaleBits;
  for (AffineMap::Term& term : map.terms) {
    map.offset += term.coefficient * to_sample(0, 10);
    term = {term.coefficient * Rational::power_of_two(kBitsLower), term.spare_bits - kBitsLower};
  }
  return map;
}

class FusionPlanner {
 public:
  FusionPlanner(RowGraph& graph, Planner& planner, const Conversion& conversion)
      : graph_{graph}, planner_{planner}, conversion_{conversion} {}

  std::vector<RowStep> find() {
    const Encoding& in = conversion_.in;
    const Encoding& out = conversion_.out;
    const bool linear = conversion_.options.chroma_filter == ChromaFilter::linear;
    const bool from_half_width = linear && in.grid(1).horizontal == kHalfWidth.horizontal;
    const bool is_orc = kernels_.backend == Backend::orc;
    if (from_half_width && !in.layout.has(kAlpha)) to_rgb32();
    if (!is_orc && linear && out.grid(1) == kHalfWidth) from_rgb32();
    if (in.layout.model() == ColourModel::ycbcr && out.layout.model() == ColourModel::ycbcr &&
        in.colorimetry.matrix != out.colorimetry.matrix) {
      if (from_half_width && (is_orc ? uyvy_matrix() : v210_matrix())) return std::move(found_);
      if (from_half_width) luma_matrix();
      if (in.grid(1) == out.grid(1)) chroma_matrix();
    } else if (in.layout.model() == out.layout.model() && !uyvy_to_v210()) {
      for (int c = 0; c < 3 && out.layout.has(c); ++c) {
        if (in.grid(c) == out.grid(c)) rescale(c);
      }
    }
    return std::move(found_);
  }

 private:
  template <class Run>
  void add(const char* name, Backend backend, unsigned components, bool packs, Run run) {
    graph_.describe(name, backend);
    found_.push_back({producer_of(std::move(run)), components, packs});
  }

  // Adds a kernel that makes a whole row of v210 from the one plane of the input.
  template <class Run, class Map>
  void add_v210(const char* name, Backend backend, Run kernel, const Map& map) {
    const auto width = static_cast<std::size_t>(conversion_.size.width);
    add(name, backend, 0b111, true,
        [kernel, map, width, picture = &graph_.picture()](int y, const RowTargets& to) {
          std::byte* row = to.picture.row(0, y);
          kernel(row, picture->row(0, y), width, map);
          v210::clear_padding({row, v210::bytes_for(width)}, to.picture.stride[0]);
        });
  }

  // This is true if the pictures have these formats, and chroma keeps its grid.
  [[nodiscard]] bool goes_between(GstVideoFormat in, GstVideoFormat out) const {
    return conversion_.in.layout.info().format == in &&
           conversion_.out.layout.info().format == out &&
           conversion_.in.grid(1) == conversion_.out.grid(1);
  }

  // The formula with chroma at half width, and its map with room for the mean of two samples.
  std::optional<std::pair<Formula, AffineMap>> doubling(int component) {
    const Formula formula = planner_.affine_formula(component, kHalfWidth);
    AffineMap map = formula.rounded();
    for (AffineMap::Term& term : std::span{map.terms}.subspan(1)) {
      if (term.spare_bits-- == 0) return std::nullopt;
    }
    if (!formula.is_narrow()) return std::nullopt;
    return std::pair{formula, map};
  }

  void rescale(int c) {
    const Formula formula = planner_.affine_formula(c, conversion_.out.grid(c));
    const StageOutput& signal = formula.terms.at(0).signal;
    const std::optional<NarrowMap> map = as_narrow(formula.rounded());
    if (!map || as_shift(formula.rounded()) || !signal.plane ||
        signal.plane->type != ElementType::words)
      return;
    add("unpack and rescale", kernels_.backend, 1U << c, false,
        [kernel = kernels_.rescale, feed = FusedInput{graph_, {&signal}, false}, map = *map, c](
            int y, const RowTargets& to) { kernel(to.codes.at(c), feed.row(y)[0], map); });
    const PixelLayout& out = conversion_.out.layout;
    const auto plane = static_cast<int>(out.info().plane[c]);
    if (out.planes().empty() || out.planes()[plane].packing != Packing::words1 ||
        out.words().shift != 0)
      return;
    // This kernel is so quick that the calls for each row would add a fifth to its time.
    found_.back().run_at_once = [kernel = kernels_.rescale, map = *map, plane,
                                 from = signal.plane->index, depth = 16 - signal.spare_bits,
                                 width = signal.size.width, picture = &graph_.picture()](
                                    RowSpan rows, const TargetPlanes& to) {
      std::byte* first = to.row(plane, rows.first);
      if (picture->stride[from] != 2 * width || to.stride[plane] != 2 * width ||
          reinterpret_cast<std::uintptr_t>(first) % alignof(Code) != 0)
        return false;
      kernel(
          {reinterpret_cast<Code*>(first), static_cast<std::size_t>(rows.end - rows.first) * width},
          {picture->row(from, rows.first), ElementType::words, depth}, map);
      return true;
    };
  }

  // Returns whether the kernel can do the job, and is faster than the separate steps.
  bool uyvy_to_v210() {
    const auto& kernels = kernels_of<ImageKernels>();
    if (!goes_between(GST_VIDEO_FORMAT_UYVY, GST_VIDEO_FORMAT_v210) ||
        kernels.uyvy_to_v210.backend < kernels.shift.backend)
      return false;
    const auto shift = [&](int c) {
      return as_shift(planner_.affine_formula(c, conversion_.out.grid(c)).rounded());
    };
    const std::optional<ShiftMap> luma = shift(0);
    const std::optional<ShiftMap> chroma = shift(1);
    if (!luma || !chroma) return false;
    add_v210("repack UYVY as v210", kernels.uyvy_to_v210.backend, kernels.uyvy_to_v210.run,
             v210::Limits{luma->limits, chroma->limits});
    return true;
  }

  void chroma_matrix() {
    const Formula cb = planner_.affine_formula(1, conversion_.out.grid(1));
    const Formula cr = planner_.affine_formula(2, conversion_.out.grid(2));
    const auto first = as_narrow(cb.rounded());
    const auto second = as_narrow(cr.rounded());
    if (cb.terms.size() != 2 || cr.terms.size() != 2 || !first || !second) return;
    add("fused chroma matrix", kernels_.backend, 0b110, false,
        [kernel = kernels_.chroma_matrix,
         feed = FusedInput{graph_, {nullptr, &cb.terms[0].signal, &cb.terms[1].signal}, false},
         maps = std::array{*first, *second}](int y, const RowTargets& to) {
          kernel(to.codes[1], to.codes[2].data(), feed.row(y), maps);
        });
  }

  // Luma's gain is one, so its code is added after the map instead of going through it. This gives
  // the formula, and the map without luma's term.
  std::optional<std::pair<Formula, AffineMap>> luma_change() {
    const Encoding& out = conversion_.out;
    auto parts = doubling(0);
    if (conversion_.in.quantization(0) != out.quantization(0) || !parts ||
        parts->first.terms.size() != 3)
      return std::nullopt;
    AffineMap& change = parts->second;
    change.terms.erase(change.terms.begin());
    change.offset += -Rational::power_of_two(out.layout.depth(0) - 1);
    return parts;
  }

  void luma_matrix() {
    const Encoding& out = conversion_.out;
    const auto parts = luma_change();
    const std::optional<NarrowMap> map = parts ? as_narrow(parts->second) : std::nullopt;
    if (!map) return;
    const auto& terms = parts->first.terms;
    const bool to_bytes =
        !out.layout.planes().empty() && out.layout.planes()[0].packing == Packing::bytes1;
    const FusedInput feed{graph_, {&terms[0].signal, &terms[1].signal, &terms[2].signal}, to_bytes};
    const bool packs = feed.luma_type() == ElementType::bytes;
    const auto width = static_cast<std::size_t>(conversion_.size.width);
    add("fused luma matrix", kernels_.backend, 0b1, packs,
        [=, kernel = kernels_.luma_matrix, map = *map](int y, const RowTargets& to) {
          kernel(
              packs ? std::span{to.picture.row(0, y), width} : std::as_writable_bytes(to.codes[0]),
              feed.row(y), map);
        });
  }

  // The change of luma, the new Cb and the new Cr, each as a map of the old Cb and Cr. `fit` gives
  // a map's fast form, if it has one.
  template <class Map, class Fit>
  std::optional<std::array<Map, 3>> maps_of_chroma(const Fit& fit) {
    const auto change = luma_change();
    if (!change) return std::nullopt;
    std::array<Map, 3> maps;
    for (int c = 0; c < 3; ++c) {
      const AffineMap map =
          c == 0 ? change->second : planner_.affine_formula(c, kHalfWidth).rounded();
      const std::optional<Map> fitted = fit(map);
      if (map.terms.size() != 2 || !fitted) return std::nullopt;
      maps.at(c) = *fitted;
    }
    return maps;
  }

  // These two return whether the kernel can do the job.
  bool v210_matrix() {
    if (!goes_between(GST_VIDEO_FORMAT_v210, GST_VIDEO_FORMAT_v210)) return false;
    const auto maps = maps_of_chroma<PairedMap>(
        [](const AffineMap& map) { return as_paired(for_v210_codes(map)); });
    if (!maps) return false;
    add_v210("fused matrix in v210", kernels_.backend, kernels_.v210_matrix, V210Matrix{*maps});
    return true;
  }

  bool uyvy_matrix() {
    const auto width = static_cast<std::size_t>(conversion_.size.width);
    if (!goes_between(GST_VIDEO_FORMAT_UYVY, GST_VIDEO_FORMAT_UYVY) || width % 2 == 1) return false;
    const auto maps = maps_of_chroma<NarrowMap>(as_narrow);
    if (!maps) return false;
    add("fused matrix in UYVY", kernels_.backend, 0b111, true,
        [width, maps = *maps, kernel = kernels_.uyvy_matrix, picture = &graph_.picture()](
            int y, const RowTargets& to) {
          kernel({to.picture.row(0, y), 2 * width}, picture->row(0, y), maps);
        });
    return true;
  }

  void to_rgb32() {
    const std::optional<ByteOrder> order = rgb32_order(conversion_.out.layout);
    if (!order || conversion_.out.colorimetry.range != Range::full) return;
    std::array<AffineMap, 3> maps;
    std::vector<Formula::Term> green;
    for (int i = 0; i < 3; ++i) {
      const auto parts = doubling(order->components.at(i));
      if (!parts) return;
      maps.at(i) = parts->second;
      if (i == 1) green = parts->first.terms;
    }
    // Red goes with Cr, which is the second chroma line unless red is stored first.
    if (order->components[0] == 0) {
      std::swap(green.at(1), green.at(2));
      std::swap(maps[1].terms.at(1), maps[1].terms.at(2));
    }
    const auto narrow = as_narrow_with_shared_offsets(maps);
    if (!narrow) return;
    const ToRgb32 map{*narrow, order->filler_first};
    if (map.floats.error_bound > 1 << kErrorBoundBits) return;
    if (semi_planar_to_rgb32(map, order->components[0] == 0)) return;
    const auto bytes = static_cast<std::size_t>(conversion_.size.width) * 4;
    add("fused matrix to packed RGB", kernels_.backend, 0b1111, true,
        [bytes, kernel = kernels_.to_rgb32,
         feed = FusedInput{graph_, {&green[0].signal, &green[1].signal, &green[2].signal}, true},
         map](int y, const RowTargets& to) {
          kernel({to.picture.row(0, y), bytes}, feed.row(y), map);
        });
  }

  // Returns whether the kernel can do the job, and is faster than the separate steps.
  bool semi_planar_to_rgb32(const ToRgb32& map, bool is_cr_first) {
    const Encoding& in = conversion_.in;
    const GstVideoFormat format = in.layout.info().format;
    const auto [kernel, backend] = kernels_.semi_planar_to_rgb32;
    if ((format != GST_VIDEO_FORMAT_NV12 && format != GST_VIDEO_FORMAT_NV21) ||
        backend < kernels_.backend)
      return false;
    const Size size = conversion_.size;
    const RowFilter filter{in.grid(1).vertical,
                           {},
                           conversion_.structure,
                           in.layout.size_of(1, size).height,
                           size.height};
    if (filter.max_taps() > 2) return false;
    add("fused chroma filter and matrix to packed RGB", backend, 0b1111, true,
        [kernel = kernel, filter, map, bytes = static_cast<std::size_t>(size.width) * 4,
         is_swapped = is_cr_first != (format == GST_VIDEO_FORMAT_NV21),
         picture = &graph_.picture()](int y, const RowTargets& to) {
          SemiPlanarRow row{.luma = picture->row(0, y), .is_swapped = is_swapped};
          std::size_t tap = 0;
          filter.for_each_tap(y, [&](int chroma_row, int weight) {
            row.chroma[tap] = row.chroma[1] = picture->row(1, chroma_row);
            row.weights[tap++] = weight << (SemiPlanarRow::kWeightBits - filter.bits());
          });
          kernel({to.picture.row(0, y), bytes}, row, map);
        });
    return true;
  }

  // A row of the matrix is its sum times G, plus its outer weights times the differences from G.
  // Chroma's rows sum to zero.
  void from_rgb32() {
    const std::optional<ByteOrder> order = rgb32_order(conversion_.in.layout);
    if (!order) return;
    const Quantization input = conversion_.in.quantization(0);
    const Matrix3<Rational> matrix = conversion_.rgb_to_output();
    FromRgb32 map{{}, order->filler_first};
    for (int c = 0; c < 3; ++c) {
      const Quantization output = conversion_.out.quantization(c);
      const Rational gain = output.scale / input.scale;
      const Rational unit = Rational::power_of_two(-FromRgb32::kScaleBits - (c == 0 ? 0 : 2));
      const auto term = [&](const Rational& weight) {
        return AffineMap::Term{gain * unit * weight, FromRgb32::kScaleBits};
      };
      AffineMap row{{term(matrix[c][order->components[0]]), term(matrix[c][order->components[2]])},
                    output.offset + Rational{1, 2} - (c == 0 ? gain * input.offset : 0),
                    conversion_.output_limits(c)};
      if (c == 0) row.terms.insert(row.terms.end(), 2, term({1, 2}));
      const std::optional<PairedMap> paired = as_paired(row);
      if (!paired) return;
      map.maps.at(c) = *paired;
    }
    add("fused matrix from packed RGB", kernels_.backend, 0b111, false,
        [map, kernel = kernels_.from_rgb32, picture = &graph_.picture()](int y,
                                                                         const RowTargets& to) {
          kernel(to.codes[0], to.codes[1].data(), to.codes[2].data(), picture->row(0, y), map);
        });
  }

  RowGraph& graph_;
  Planner& planner_;
  const Conversion& conversion_;
  const FusedKernels& kernels_ = kernels_of<FusedKernels>();
  std::vector<RowStep> found_;
};

}  // namespace

std::vector<RowStep> fuse(RowGraph& graph, Planner& planner, const Conversion& conversion) {
  if (!conversion.light_path().empty() || conversion.options.dither != Dither::none) return {};
  return FusionPlanner{graph, planner, conversion}.find();
}

}  // namespace itu
