#include "convert/converter.hpp"

#include "convert/fusion.hpp"
#include "convert/planner.hpp"
#include "standard/refusal.hpp"

namespace itu {

Converter::Converter(const Conversion& conversion, const Kernels& kernels) : graph_{kernels} {
  conversion.check();
  const PixelLayout& layout = conversion.out.layout;
  Planner planner{graph_, conversion};
  std::vector<Fused> fused = fuse(graph_, planner, conversion);
  std::bitset<kComponentCount> made;
  bool first_plane_is_packed = false;
  // Luma comes first: in place, it must read the chroma before that is written.
  for (int c = 0; c < kComponentCount; ++c) {
    if (!layout.has(c) || made[c]) continue;
    const auto part = std::ranges::find_if(fused, [c](const Fused& f) { return f.components[c]; });
    const int row_step = layout.subsampling(c).vertical;
    if (part == fused.end()) {
      steps_.push_back({std::make_unique<Quantizer>(graph_, c, planner.formula(c)), row_step});
    } else {
      steps_.push_back({std::move(part->producer), row_step});
      made |= part->components;
      first_plane_is_packed = first_plane_is_packed || part->packs;
    }
  }
  packers_ = make_packers(graph_, layout, conversion.size, first_plane_is_packed ? 1 : 0);
  works_in_place_ = conversion.in.layout.info().format == layout.info().format &&
                    !layout.planes().empty() && !graph_.mixes_rows();
}

void Converter::convert(const SourcePlanes& source, const TargetPlanes& target, RowSpan rows) {
  graph_.start(source);
  Targets targets{target, {}};
  for (int y = rows.first; y < rows.end; ++y) {
    for (const auto& packer : packers_) packer->open(y, targets);
    for (const auto& [producer, row_step] : steps_) {
      if (y % row_step == 0) producer->run(y / row_step, targets);
    }
    for (const auto& packer : packers_) packer->pack(y, target);
  }
}

std::string Converter::plan() const { return joined(graph_.steps(), "; "); }

}  // namespace itu
