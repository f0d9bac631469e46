#include "elements/levels/level_filter.hpp"

#include "elements/base/reading.hpp"

namespace itu {

const LevelFilter::Bench& LevelFilter::set_up(const VideoCaps& in, const LevelSettings& settings) {
  const ResolvedColour reading = in.read();
  report_guesses(*this, in, reading, true,
                 "the in-* properties of an ituconvert before this element");
  report_ignored(*this, "in", in, reading);
  const int depth = LevelModel::depth_of(reading.encoding);
  const Size size = picture_size(in.info());

  LimitSettings untouched;
  untouched.limits = settings.limits;
  if (settings.limits != LimitsChoice::custom && untouched != settings) {
    warn("rgb-min, rgb-max, luma-min and luma-max are ignored. Set limits=custom to use them.");
  }

  Bench bench{{}, {in, in}, settings, {}, {}};
  try {
    bench.limits = settings.bounds(depth);
  } catch (const Error& refusal) {
    // Four properties cannot all change at once.
    if (!bench_) throw;
    warn(formatted("{} Until then the last limits hold.", refusal.what()));
    bench.settings = bench_->settings;
    bench.limits = bench.settings.bounds(depth);
  }
  workers().configure(settings.n_threads, size.height);
  bench.executor = {workers().count(),
                    [this](const RowExecutor::Work& work) { workers().run(work); }};
  for (const PictureStructure structure : bench.structures.all()) {
    bench.gauges.try_emplace(structure, reading.encoding, size, structure);
  }
  return bench_.emplace(std::move(bench));
}

}  // namespace itu
