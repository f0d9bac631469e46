#include "elements/levels/level_setup.hpp"

#include "elements/base/colour_messages.hpp"

namespace itu {

void LevelSetup::configure(Element& element, const VideoCaps& in, const LevelSettings& settings) {
  const ResolvedColour colour = in.resolved_colour();
  report_colour_guesses(element, in, colour, true,
                        "the in-* properties of an ituconvert before this element");
  report_ignored_tags(element, "in", in, colour);
  const int depth = LevelModel::depth_of(colour.encoding);
  const Size size = picture_size(in.info());

  LimitSettings untouched;
  untouched.limits = settings.limits;
  if (settings.limits != LimitsChoice::custom && untouched != settings) {
    element.warn(
        "rgb-min, rgb-max, luma-min and luma-max are ignored. Set limits=custom to use them.");
  }

  try {
    bounds = settings.bounds(depth);
    limits = settings;
  } catch (const Error& error) {
    // The four limits are set one at a time, so they may contradict each other for a moment.
    if (!limits) throw;
    element.warn("{} Until then the last limits hold.", error.what());
    bounds = limits->bounds(depth);
  }
  threads.configure(settings.n_threads, size.height);
  structures = {in, in};
  models.clear();
  for (const PictureStructure structure : structures.all()) {
    models.try_emplace(structure, colour.encoding, size, structure);
  }
}

void LevelSetup::stop() {
  threads.stop();
  models.clear();
  limits.reset();
}

}  // namespace itu
