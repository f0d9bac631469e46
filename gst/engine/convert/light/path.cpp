#include "engine/convert/light/path.hpp"

#include <algorithm>
#include <cmath>

#include "engine/base/overloaded.hpp"
#include "engine/base/text.hpp"
#include "engine/convert/light/eetf.hpp"
#include "engine/convert/light/kernels.hpp"
#include "engine/standard/primaries.hpp"

namespace itu {
namespace {

std::string name_of(const Curve& curve) {
  if (curve.decades != 0) return formatted("log over {:g} decades", curve.decades);
  return formatted("gamma {:.3g}{}", curve.gamma, curve.knee != 0 ? " with a linear segment" : "");
}

bool has_negative_entry(const Matrix3<double>& matrix) {
  return std::ranges::any_of(matrix.rows,
                             [](const auto& row) { return std::ranges::min(row) < 0; });
}

bool keeps_primaries(Primaries from, Primaries to, PrimariesMode mode) {
  return gamut(from) == gamut(to) || mode == PrimariesMode::none ||
         relabels_primaries(from, to, mode);
}

LightPath plan_sdr_path(const Colorimetry& from, const Colorimetry& to,
                        const LightOptions& options) {
  const LightReference light = options.primaries_mode == PrimariesMode::scene
                                   ? LightReference::scene
                                   : LightReference::display;
  const bool same_signal = options.transfer_mode == TransferMode::automatic &&
                           is_standard_signal(from.transfer) && is_standard_signal(to.transfer);
  const auto decode = curve_of(same_signal ? Transfer::bt709 : from.transfer, light);
  const auto encode = curve_of(same_signal ? Transfer::bt709 : to.transfer, light);
  const bool keeps = keeps_primaries(from.primaries, to.primaries, options.primaries_mode);
  LightPath path;
  if (!decode || !encode || (keeps && *decode == *encode)) return path;
  GamutMatrix change{primaries_matrix(from.primaries, to.primaries)};
  if (is_wide_gamut(from.primaries) && has_negative_entry(change.matrix))
    change.clip = GamutClip::to_own_range;
  if (*decode == kBt1886 && *encode == kBt1886) return {Bt1886Gamut{change}};
  if (*decode != kLinear) path.emplace_back(DecodeCurve{*decode});
  if (!keeps) path.emplace_back(change);
  if (*encode != kLinear) path.emplace_back(EncodeCurve{*encode});
  return path;
}

// BT.2100 gives one formula for displays of 400 to 2000 cd/m2, and another beyond them.
double hlg_system_gamma(Luminance peak) {
  const double ratio = peak / kNominalHlgPeak;
  return peak >= 400 && peak <= 2000 ? 1.2 + 0.42 * std::log10(ratio)
                                     : 1.2 * std::pow(1.111, std::log2(ratio));
}

// Plans a path of which at least one end is HLG or PQ. The ends meet in display light.
class HdrPlanner {
 public:
  HdrPlanner(const Colorimetry& from, const Colorimetry& to, const LightOptions& options)
      : from_{from}, to_{to}, options_{options} {}

  LightPath plan() {
    if (source_ == target_ &&
        keeps_primaries(from_.primaries, to_.primaries, options_.primaries_mode) && !limits_pq())
      return {};
    const bool by_scene_light = source_ == DynamicRange::sdr
                                    ? options_.primaries_mode == PrimariesMode::scene
                                    : source_ == DynamicRange::hlg && target_ == source_;
    decode(by_scene_light);
    if (target_ == DynamicRange::sdr) {
      tone_map();
      if (const Curve curve = sdr_curve(to_.transfer, kBt1886); curve != kLinear)
        add(EncodeCurve{curve});
      return std::move(path_);
    }
    change_primaries(to_.primaries);
    if (target_ == DynamicRange::pq) {
      if (by_scene_light) add_ootf(kNominalHlgPeak);
      if (limits_pq()) add_eetf(source_peak(), options_.target_peak);
      add(EncodePq{});
    } else {
      if (source_ == DynamicRange::pq && source_peak() > hlg_peak())
        add_eetf(source_peak(), hlg_peak());
      if (!by_scene_light) add_inverse_ootf();
      add(EncodeHlg{});
    }
    return std::move(path_);
  }

  LightPath plan_decoding() {
    decode(false);
    return std::move(path_);
  }

 private:
  void add(LightOperation operation) { path_.push_back(std::move(operation)); }

  // SDR's white is 75% HLG whatever the display, so only PQ has a use for another peak.
  [[nodiscard]] Luminance hlg_peak() const {
    return source_ == DynamicRange::pq ||
                   (source_ == DynamicRange::hlg && target_ == DynamicRange::pq)
               ? options_.hlg_peak
               : kNominalHlgPeak;
  }
  [[nodiscard]] Luminance source_peak() const {
    if (source_ == DynamicRange::sdr) return kReferenceWhite;
    if (options_.source_peak > 0) return options_.source_peak;
    return source_ == DynamicRange::hlg ? hlg_peak() : kNominalHlgPeak;
  }
  [[nodiscard]] bool limits_pq() const {
    return target_ == DynamicRange::pq && options_.target_peak > 0 &&
           options_.target_peak < source_peak();
  }

  // `television` is the curve of a standard signal.
  [[nodiscard]] Curve sdr_curve(Transfer transfer, const Curve& television) const {
    const Curve own = curve_of(transfer, LightReference::display).value();
    const bool is_television =
        own == kBt1886 ||
        (options_.transfer_mode == TransferMode::automatic && is_standard_signal(transfer));
    return is_television ? television : own;
  }

  void decode(bool to_scene_light) {
    if (source_ == DynamicRange::pq) {
      add(DecodePq{});
    } else if (source_ == DynamicRange::hlg) {
      add(DecodeHlg{});
      if (!to_scene_light) add_ootf(hlg_peak());
    } else {
      const Curve curve = sdr_curve(from_.transfer, to_scene_light ? Curve{.gamma = 2} : kBt1886);
      add(curve == kLinear ? LightOperation{Limit{}} : DecodeCurve{curve, true});
      if (to_scene_light) add(Scale{kHlgSceneWhite});
    }
  }

  // Colours outside the new gamut lose their negative channels.
  void change_primaries(Primaries wanted) {
    if (!keeps_primaries(primaries_, wanted, options_.primaries_mode)) {
      const Matrix3<double> matrix = primaries_matrix(primaries_, wanted);
      add(GamutMatrix{matrix, has_negative_entry(matrix) ? GamutClip::to_black : GamutClip::none,
                      false});
    }
    primaries_ = wanted;
  }

  void add_ootf(Luminance peak) {
    add(HlgOotf{luminance_weights(primaries_), hlg_system_gamma(peak) - 1,
                std::log2(peak / kReferenceWhite), peak, false});
  }
  void add_inverse_ootf() {
    const double gamma = hlg_system_gamma(hlg_peak());
    add(HlgOotf{luminance_weights(primaries_), 1 / gamma - 1,
                std::log2(kReferenceWhite / hlg_peak()) / gamma, hlg_peak(), true});
  }
  void add_eetf(Luminance source, Luminance target) { add(make_eetf(source, target)); }

  void tone_map() {
    const ToneMap method = options_.tone_map;
    if (method == ToneMap::bt2446a || method == ToneMap::bt2446c) {
      // Both methods are made for a peak of 1000 cd/m2.
      change_primaries(Primaries::bt2020);
      if (source_peak() > kNominalHlgPeak) add_eetf(source_peak(), kNominalHlgPeak);
    }
    if (method == ToneMap::bt2446a) {
      add(Scale{kReferenceWhite / kNominalHlgPeak});
      add(EncodeCurve{kBt1886});
      add(Bt2446MethodA{});
      add(DecodeCurve{kBt1886, true});
    } else if (method == ToneMap::bt2446c) {
      add(Bt2446MethodC{});
    }
    change_primaries(to_.primaries);
    if (method == ToneMap::automatic) return add_eetf(source_peak(), kReferenceWhite);
    // Method C puts its highlights into super-white.
    add(Limit{0, method == ToneMap::bt2446c ? std::pow(kHighestSignal, kBt1886.gamma) : 1});
  }

  const Colorimetry& from_;
  const Colorimetry& to_;
  const LightOptions& options_;
  DynamicRange source_ = dynamic_range_of(from_.transfer);
  DynamicRange target_ = dynamic_range_of(to_.transfer);
  Primaries primaries_ = from_.primaries;  // The light is in these at the end of the path so far.
  LightPath path_;
};

std::string name_of(const GamutMatrix& gamut) {
  return gamut.clip == GamutClip::none ? "gamut matrix" : "gamut matrix and clip";
}

}  // namespace

bool relabels_primaries(Primaries from, Primaries to, PrimariesMode mode) {
  return mode == PrimariesMode::automatic && gamut(from) != gamut(to) &&
         is_conventional_television(from) && is_conventional_television(to);
}

LightPath plan_light_path(const Colorimetry& from, const Colorimetry& to,
                          const LightOptions& options) {
  return is_high_dynamic_range(from.transfer) || is_high_dynamic_range(to.transfer)
             ? HdrPlanner{from, to, options}.plan()
             : plan_sdr_path(from, to, options);
}

LightPath plan_display_light(const Colorimetry& from) {
  return HdrPlanner{from, from, {}}.plan_decoding();
}

LightPath plan_table_path(const TableSettings& settings, Range range) {
  // A table over all codes is made for 10-bit codes over 1023, whatever the depth of the video.
  constexpr Scale kToCodes{876.0 / 1023, 64.0 / 1023};
  constexpr Scale kFromCodes{1023.0 / 876, -64.0 / 876};
  const LookupTable& table = *settings.table;
  const bool spans_codes = settings.range == TableRange::code && range == Range::limited;
  LightPath path;
  if (spans_codes || table.takes_video_range) path.emplace_back(kToCodes);
  if (table.curves.size > 0) path.emplace_back(TableCurves{settings.table});
  if (table.cube.size > 0) path.emplace_back(TableCube{settings.table, settings.interpolation});
  if (spans_codes || table.gives_video_range) path.emplace_back(kFromCodes);
  // The kernels need results that fit an integer. These are far beyond every code.
  path.emplace_back(Limit{-1000, 1000});
  return path;
}

std::string to_string(const LightPath& path) {
  using Text = std::string;
  const Overloaded describe{
      [](const DecodeCurve& decode) { return "decode " + name_of(decode.curve); },
      [](const EncodeCurve& encode) { return "encode " + name_of(encode.curve); },
      [](DecodeHlg) { return Text{"decode HLG"}; },
      [](EncodeHlg) { return Text{"encode HLG"}; },
      [](DecodePq) { return Text{"decode PQ"}; },
      [](EncodePq) { return Text{"encode PQ"}; },
      [](const GamutMatrix& gamut) { return name_of(gamut); },
      [](const Bt1886Gamut& whole) { return name_of(whole.gamut) + " through gamma 2.4"; },
      [](const Limit& limit) {
        return limit.high == Limit{}.high ? "clip below black"
                                          : formatted("clip to {:.3g}", limit.high);
      },
      [](const Scale& scale) { return formatted("scale by {:.3g}", scale.gain); },
      [](const HlgOotf& ootf) {
        return formatted("{}OOTF for {:g} cd/m2", ootf.is_inverse ? "inverse " : "", ootf.peak);
      },
      [](const Eetf& eetf) {
        return formatted("EETF from {:g} to {:g} cd/m2", eetf.source_peak, eetf.target_peak);
      },
      [](Bt2446MethodA) { return Text{"BT.2446 method A"}; },
      [](Bt2446MethodC) { return Text{"BT.2446 method C"}; },
      [](const TableCurves& part) { return formatted("1D table of {}", part.table->curves.size); },
      [](const TableCube& part) { return formatted("3D table of {}", part.table->cube.size); }};
  std::vector<std::string> steps;
  for (const LightOperation& operation : path) steps.push_back(std::visit(describe, operation));
  return joined(steps, ", ");
}

Vector3<double> convert_colour(const LightPath& path, Vector3<double> rgb) {
  PixelBlock<double> block;
  block.set_count(1);
  for (int c = 0; c < 3; ++c) std::fill_n(block.channels[c].begin(), block.count(), rgb[c]);
  kernels_of<LightKernels>().doubles.operate.run(path, block);
  for (int c = 0; c < 3; ++c) rgb[c] = block.channels[c][0];
  return rgb;
}

}  // namespace itu
