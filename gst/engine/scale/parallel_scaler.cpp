#include "engine/scale/parallel_scaler.hpp"

namespace itu {

void ParallelScaler::configure(const Conversion& conversion, const Scaling& scaling,
                               unsigned thread_count) {
  converters_.clear();
  scanners_.clear();
  conversion_ = conversion;
  scaling_ = scaling;
  // A vertical filter must compute the rows above each band again, so it gets fewer and taller
  // bands.
  const bool filters_rows = scaling.kept.size.height != scaling.placed.size.height;
  threads_.configure(thread_count, scaling.target.height, filters_rows ? 3 : 16);
}

void ParallelScaler::stop() {
  threads_.stop();
  converters_.clear();
  scanners_.clear();
}

const Converter& ParallelScaler::plan(PictureStructure structure, SourceCount sources,
                                      Opacity opacity) {
  std::vector<Converter>& per_worker = converters_[{structure, sources, opacity}];
  conversion_.value().structure = structure;
  while (std::ssize(per_worker) < threads_.count())
    per_worker.push_back(make_scaler(*conversion_, scaling_, sources, opacity));
  return per_worker[0];
}

Opacity ParallelScaler::opacity_of(PictureStructure structure,
                                   std::span<const SourcePlanes> sources) {
  const PixelLayout& layout = conversion_.value().in.layout;
  if (!scaling_.filters() || !layout.has(kAlpha) || !conversion_->out.layout.has(kAlpha))
    return Opacity::any;
  OpacityScanner& scanner =
      scanners_.try_emplace(structure, layout, size_in_buffer(scaling_.source, structure))
          .first->second;
  const auto is_opaque = [&](const SourcePlanes& source) {
    return scanner.scan(source) == Opacity::opaque;
  };
  return std::ranges::all_of(sources, is_opaque) ? Opacity::opaque : Opacity::any;
}

void ParallelScaler::run(PictureStructure structure, std::span<const SourcePlanes> sources,
                         const TargetPlanes& target) {
  const auto count = static_cast<SourceCount>(sources.size());
  const Opacity opacity = opacity_of(structure, sources);
  plan(structure, count, opacity);
  std::vector<Converter>& per_worker = converters_.at({structure, count, opacity});
  const int rows = size_in_buffer(scaling_.target, structure).height;
  threads_.run([&](int worker, RowSpan band) {
    if (band.first < rows)
      per_worker[worker].convert(sources, target, {band.first, std::min(band.end, rows)});
  });
}

}  // namespace itu
