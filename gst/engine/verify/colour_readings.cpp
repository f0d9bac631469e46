#include "engine/verify/colour_readings.hpp"

#include "engine/convert/light/path.hpp"

namespace itu {
namespace {

std::vector<LightOptions> correct_options() {
  std::vector<LightOptions> all;
  for (const auto transfer : {TransferMode::automatic, TransferMode::convert}) {
    for (const auto primaries :
         {PrimariesMode::automatic, PrimariesMode::display, PrimariesMode::scene})
      all.push_back({primaries, transfer});
  }
  for (const auto method : {ToneMap::bt2446a, ToneMap::bt2446c, ToneMap::clip})
    all.push_back({.tone_map = method});
  return all;
}

}  // namespace

void ColourReadings::add(const Colours& colours, const Colorimetry& origin,
                         const Colorimetry& stream) {
  const std::size_t first = candidates_.size();
  const auto add_reading = [&](const Colorimetry& taken_for, const LightOptions& options) {
    Colours result = colours;
    const LightPath path = plan_light_path(taken_for, stream, options);
    for (Vector3<double>& colour : result) colour = convert_colour(path, colour);
    if (std::ranges::count(candidates_, result) > 0) return;
    readings_.push_back(
        {origin, taken_for, taken_for == origin ? candidates_.size() : first, path.empty()});
    candidates_.push_back(std::move(result));
  };
  for (const LightOptions& options : correct_options()) add_reading(origin, options);
  add_reading(stream, {});
  // A step may also have converted the video after it was mistaken.
  if (origin.primaries != Primaries::bt2020) return;
  for (const DynamicRange range : {DynamicRange::sdr, DynamicRange::hlg, DynamicRange::pq})
    add_reading(colorimetry_of(range), {});
}

void ColourReadings::report(std::size_t candidate, Verdict& verdict) const {
  const auto& [origin, taken_for, correct, is_unconverted] = readings_.at(candidate);
  if (correct == candidate) return;
  const DynamicRange made = dynamic_range_of(origin.transfer);
  const DynamicRange taken = dynamic_range_of(taken_for.transfer);
  const bool mistakes_bt2020 =
      (origin.primaries == Primaries::bt2020) != (taken_for.primaries == Primaries::bt2020);
  const int size = verdict.worst_error;
  if (made != taken) {
    verdict.add(Fault::transfer, size,
                "Levels are off by up to {} codes: {} is taken for {}, so correct the colorimetry "
                "tag at that step, or convert with ituconvert.",
                size,
                made != DynamicRange::sdr && taken == DynamicRange::sdr
                    ? formatted("HDR ({})", name_of(made))
                    : name_of(made),
                name_of(taken));
  }
  if (mistakes_bt2020) {
    const auto name = [](Primaries primaries) {
      return primaries == Primaries::bt2020  ? "BT.2020"
             : primaries == Primaries::bt709 ? "BT.709"
                                             : "another system";
    };
    verdict.add(Fault::primaries, size,
                "Colours are off by up to {} codes: the primaries of {} are taken for those of {}, "
                "so correct the colorimetry tag at that step, or convert with ituconvert.",
                size, name(origin.primaries), name(taken_for.primaries));
  }
  if (made != taken || mistakes_bt2020) return;
  if (verdict.has(Fault::matrix)) {
    verdict.notes.insert(
        "The tag of the primaries or the curve has changed too, with no conversion.");
  } else {
    verdict.add(Fault::unexplained, size,
                "Colours are off by up to {} codes: the tag of the primaries or the curve has "
                "changed with no conversion, so convert with ituconvert.",
                size);
  }
}

}  // namespace itu
