// Runs the checks on a frame, and checks the chart's grey and colour patches itself.
#include "engine/verify/verifier.hpp"

#include <cmath>

#include "engine/verify/bars.hpp"
#include "engine/verify/chart_checks.hpp"

namespace itu {
namespace {

std::vector<PatchLevels> measure_box(const SignalReader& picture, const TestChartView& view,
                                     const chart::Box& box, int count) {
  std::vector<Interval> across;
  across.reserve(count);
  for (int i = 0; i < count; ++i) across.push_back(view.across(box.part(i, count)).middle(0.5));
  return measure_patches(picture, across, view.down(box).middle(0.4));
}

bool are_alike(std::span<const PatchLevels> some, std::span<const PatchLevels> others) {
  return std::ranges::equal(some, others, [](const PatchLevels& a, const PatchLevels& b) {
    return std::ranges::equal(a.mean, b.mean,
                              [](double x, double y) { return std::abs(x - y) < 0.001; });
  });
}

}  // namespace

Verifier::Verifier(const Encoding& encoding, const GstVideoInfo& layout)
    : layout_{layout}, picture_{encoding, {layout.width, layout.height}} {}

void Verifier::set_origin(const chart::Origin& origin) {
  origin_ = origin;
  reference_.reset();
  fitted_.clear();
  Colours original;
  for (const int grey : chart::kGreys) {
    const double level = origin.range == Range::full ? std::clamp(grey, 0, 100) : grey;
    original.push_back({level / 100, level / 100, level / 100});
  }
  if (picture_.components() == 3 && origin.model != ColourModel::grey) {
    for (const auto& [r, g, b] : chart::kColours)
      original.push_back({r / 100.0, g / 100.0, b / 100.0});
  }
  const Colorimetry& stream = picture_.encoding().colorimetry;
  readings_ = {};
  readings_.add(original, {stream.range, stream.matrix, origin.transfer, origin.primaries}, stream);
}

void Verifier::check_levels(const TestChartView& view, Verdict& verdict) {
  std::vector<PatchLevels> patches =
      measure_box(picture_, view, chart::kGreyPatches, chart::kGreys.size());
  if (readings_.expected(0).size() > patches.size()) {
    std::ranges::copy(measure_box(picture_, view, chart::kColourPatches, chart::kColours.size()),
                      std::back_inserter(patches));
  }
  // The fit leaves out the sub-black and super-white patches, which a step may clip at any level.
  constexpr int kUnder = 0;
  constexpr int kOver = chart::kGreys.size() - 1;
  const auto without_excursions = [](auto all) {
    all.erase(all.begin() + kOver);
    all.erase(all.begin() + kUnder);
    return all;
  };
  if (!are_alike(patches, fitted_)) {
    std::vector<Colours> candidates;
    std::ranges::transform(readings_.candidates(), std::back_inserter(candidates),
                           without_excursions);
    fit_ = fit_chain(picture_, candidates, without_excursions(patches));
    fitted_ = patches;
  }
  const Colours& expected = readings_.candidates()[fit_.candidate];
  const double coarse_source = std::max(std::exp2(8 - origin_.depth) - 1, 0.0);
  report_fit(fit_, picture_, readings_.expected(fit_.candidate), patches,
             kPatchTolerance + coarse_source, verdict);
  readings_.report(fit_.candidate, verdict);

  const auto level = [&](int i) { return patches[i].mean[grey_component(picture_)]; };
  const double contrast = level(kOver - 1) - level(kUnder + 1);
  const auto kept = [&](int excursion, int limit) {
    const double original = expected[excursion][1] - expected[limit][1];
    return std::abs(original) < 0.02 ? 1 : (level(excursion) - level(limit)) / contrast / original;
  };
  constexpr double kMinKept = 0.7;
  const double under = kept(kUnder, kUnder + 1);
  const double over = kept(kOver, kOver - 1);
  if (std::min(under, over) >= kMinKept) return;
  const char* what = over >= kMinKept    ? "sub-black"
                     : under >= kMinKept ? "super-white"
                                         : "sub-black and super-white";
  verdict.add_clipping(std::min(under, over), what, picture_.encoding().colorimetry.range);
}

bool Verifier::is_bit_exact(const SourcePlanes& planes, const StatedScan& scan, FrameNumber frame) {
  if (!reference_) {
    const System* system = origin_.named_system();
    const Scan original = origin_.is_interlaced ? Scan::interlaced : Scan::progressive;
    reference_.emplace(Canvas{picture_.encoding(), picture_.size(),
                              system != nullptr ? system->frame_rate : scan.rate, 1,
                              system != nullptr ? system->scan : original, origin_.order},
                       layout_);
  }
  return reference_->matches(picture_, planes, frame);
}

Verifier::Outcome Verifier::verify_frame(const SourcePlanes& planes, const StatedScan& scan,
                                         SequenceChecker& sequence_checker) {
  picture_.start(planes);
  view_ = TestChartView::find(picture_, view_);
  if (!view_) {
    Outcome outcome{verify_bars(picture_)};
    if (outcome.verdict.signal.empty()) outcome.sync_stamp = read_sync_stamp(picture_);
    if (outcome.sync_stamp) outcome.verdict.signal = "sync";
    return outcome;
  }
  const TestChartView& view = *view_;
  if (view.origin != origin_) set_origin(view.origin);
  Verdict verdict;
  verdict.signal = "probe";
  if (const System* system = origin_.named_system()) verdict.system = system->nick;

  const FieldReadings fields = view.read_fields(picture_);
  check_levels(view, verdict);
  check_fields(fields, view, scan, verdict);
  check_size(picture_, view, verdict);
  check_depth(picture_, view, verdict);
  if (readings_.expected(0).size() > chart::kGreys.size())
    check_chroma_position(picture_, view, verdict);
  const bool has_new_drop_or_repeat = sequence_checker.follow(fields, view, scan, verdict);
  sequence_checker.report(verdict);

  const Encoding& encoding = picture_.encoding();
  verdict.is_bit_exact = verdict.faults.empty() && verdict.worst_error == 0 && fields[0].frame &&
                         encoding.layout.depth(0) == origin_.depth &&
                         is_bit_exact(planes, scan, *fields[0].frame);
  return {verdict, has_new_drop_or_repeat};
}

}  // namespace itu
