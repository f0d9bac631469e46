#include "engine/verify/verifier.hpp"

#include <cmath>

#include "engine/base/error.hpp"
#include "engine/convert/conversion.hpp"
#include "engine/verify/bars.hpp"
#include "engine/verify/chart_checks.hpp"

namespace itu {
namespace {

std::vector<Flat> flats_in(const SignalReader& picture, const ProbeView& view,
                           const chart::Box& box, int count) {
  std::vector<Interval> across;
  across.reserve(count);
  for (int i = 0; i < count; ++i) across.push_back(view.across(box.part(i, count)).middle(0.5));
  return measure_flats(picture, across, view.down(box).middle(0.4));
}

bool are_alike(std::span<const Flat> some, std::span<const Flat> others) {
  return std::ranges::equal(some, others, [](const Flat& a, const Flat& b) {
    return std::ranges::equal(a.mean, b.mean,
                              [](double x, double y) { return std::abs(x - y) < 0.001; });
  });
}

}  // namespace

Verifier::Verifier(const Encoding& encoding, const GstVideoInfo& layout)
    : layout_{layout}, picture_{encoding, {layout.width, layout.height}} {}

// Where the tags have changed on the way, any of ituconvert's modes is faithful.
void Verifier::adopt(const chart::Origin& origin) {
  origin_ = origin;
  master_.reset();
  fitted_.clear();
  truths_.clear();
  Colours made;
  for (const int grey : chart::kGreys) {
    const double level = origin.range == Range::full ? std::clamp(grey, 0, 100) : grey;
    made.push_back({level / 100, level / 100, level / 100});
  }
  if (picture_.components() == 3 && origin.model != ColourModel::grey) {
    for (const auto& [r, g, b] : chart::kColours) made.push_back({r / 100.0, g / 100.0, b / 100.0});
  }
  Conversion conversion{picture_.encoding(), picture_.encoding(), {}, {}, {}};
  conversion.in.colorimetry.transfer = origin.transfer;
  conversion.in.colorimetry.primaries = origin.primaries;
  for (const auto transfer : {TransferMode::automatic, TransferMode::convert}) {
    for (const auto primaries :
         {PrimariesMode::automatic, PrimariesMode::display, PrimariesMode::scene}) {
      conversion.options = {primaries, transfer};
      Colours truth = made;
      const LightPath path = conversion.light_path();
      for (Vector3<double>& colour : truth) colour = convert_colour(path, colour);
      if (std::ranges::count(truths_, truth) == 0) truths_.push_back(truth);
    }
  }
  faithful_truths_ = truths_.size();
  conversion.options = {};
  if (!conversion.light_path().empty()) truths_.push_back(made);
}

void Verifier::judge_levels(const ProbeView& view, Verdict& verdict) {
  std::vector<Flat> flats = flats_in(picture_, view, chart::kGreyPatches, chart::kGreys.size());
  if (truths_[0].size() > flats.size()) {
    std::ranges::copy(flats_in(picture_, view, chart::kColourPatches, chart::kColours.size()),
                      std::back_inserter(flats));
  }
  // The model leaves out the two excursions, which a step may clip at any level.
  constexpr int kUnder = 0;
  constexpr int kOver = chart::kGreys.size() - 1;
  const auto without_excursions = [](auto all) {
    all.erase(all.begin() + kOver);
    all.erase(all.begin() + kUnder);
    return all;
  };
  if (!are_alike(flats, fitted_)) {
    std::vector<Colours> truths;
    std::ranges::transform(truths_, std::back_inserter(truths), without_excursions);
    fit_ = fit_chain(picture_, truths, without_excursions(flats));
    fitted_ = flats;
  }
  const Colours& truth = truths_[fit_.truth];
  const double coarse_source = std::max(std::exp2(8 - origin_.depth) - 1, 0.0);
  const bool is_relabelled = fit_.truth >= faithful_truths_;
  report_fit(fit_, picture_, is_relabelled ? truths_[0] : truth, flats, kTolerance + coarse_source,
             verdict);
  if (is_relabelled && verdict.has(Fault::matrix)) {
    verdict.notes.insert(
        "The tag of the primaries or the curve has changed too, with no conversion.");
  } else if (is_relabelled) {
    verdict.faults[Fault::unexplained] = {
        1.0 * verdict.worst_error,
        formatted("Colours are off by up to {} codes: the tag of the primaries or the curve has "
                  "changed with no conversion, so convert with ituconvert.",
                  verdict.worst_error)};
  }

  const auto level = [&](int i) { return grey_level(picture_, flats[i]); };
  const double contrast = level(kOver - 1) - level(kUnder + 1);
  const auto kept = [&](int excursion, int limit) {
    const double made = truth[excursion][1] - truth[limit][1];
    return std::abs(made) < 0.02 ? 1 : (level(excursion) - level(limit)) / contrast / made;
  };
  constexpr double kEnough = 0.7;
  const double under = kept(kUnder, kUnder + 1);
  const double over = kept(kOver, kOver - 1);
  if (std::min(under, over) >= kEnough) return;
  const char* what = over >= kEnough    ? "sub-black"
                     : under >= kEnough ? "super-white"
                                        : "sub-black and super-white";
  report_clipping(std::min(under, over), what, picture_.encoding().colorimetry.range == Range::full,
                  verdict);
}

bool Verifier::is_bit_exact(const SourcePlanes& planes, const StatedScan& scan, FrameNumber frame) {
  if (!master_) {
    const System* system = origin_.named_system();
    const Scan made = origin_.is_interlaced ? Scan::interlaced : Scan::progressive;
    master_.emplace(Canvas{picture_.encoding(), picture_.size(),
                           system != nullptr ? system->frame_rate : scan.rate, 1,
                           system != nullptr ? system->scan : made, origin_.order},
                    layout_);
  }
  return master_->matches(picture_, planes, frame);
}

Verifier::Outcome Verifier::verify_frame(const SourcePlanes& planes, const StatedScan& scan,
                                         SequenceChecker& sequence_checker) {
  picture_.start(planes);
  view_ = ProbeView::find(picture_, view_);
  if (!view_) {
    return {judge_bars(picture_)};
  }
  const ProbeView& view = *view_;
  if (view.origin != origin_) adopt(view.origin);
  Verdict verdict;
  verdict.signal = "probe";
  if (const System* system = origin_.named_system()) verdict.system = system->nick;

  const FieldReadings fields = view.read_fields(picture_);
  judge_levels(view, verdict);
  judge_fields(fields, view, scan, verdict);
  judge_size(picture_, view, verdict);
  judge_depth(picture_, view, verdict);
  if (truths_[0].size() > chart::kGreys.size()) judge_chroma_place(picture_, view, verdict);
  const bool has_new_drop_or_repeat = sequence_checker.follow(fields, view, scan, verdict);
  sequence_checker.report(verdict);

  const Encoding& encoding = picture_.encoding();
  verdict.is_bit_exact = verdict.faults.empty() && verdict.worst_error == 0 && fields[0].frame &&
                         encoding.layout.depth(0) == origin_.depth &&
                         is_bit_exact(planes, scan, *fields[0].frame);
  return {verdict, has_new_drop_or_repeat};
}

}  // namespace itu
