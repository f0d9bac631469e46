#include "engine/convert/converter.hpp"

#include "engine/base/text.hpp"
#include "engine/convert/fused/planner.hpp"
#include "engine/convert/planner.hpp"

namespace itu {
namespace {

// True if each plane of the output comes from one plane of the input, and from no other.
bool planes_are_independent(const Conversion& conversion) {
  const auto in = conversion.in.layout.planes();
  const auto out = conversion.out.layout.planes();
  return !out.empty() && conversion.light_path().empty() &&
         conversion.in.colorimetry.matrix == conversion.out.colorimetry.matrix &&
         std::ranges::equal(in, out, {}, &PlaneLayout::components, &PlaneLayout::components);
}

}  // namespace

Converter::Converter(const Conversion& conversion) {
  conversion.check();
  const PixelLayout& layout = conversion.out.layout;
  // Memory is fastest when it is read in one long run, so independent planes get a pass each.
  passes_.resize(planes_are_independent(conversion) ? layout.planes().size() : 1);
  const auto pass_for = [&](std::size_t plane) -> Pass& { return passes_[plane % passes_.size()]; };

  Planner planner{graph_, conversion};
  std::vector<FusedStep> fused = fuse(graph_, planner, conversion);
  std::bitset<kComponentCount> made;
  int first_unpacked_plane = 0;
  // Luma comes first, because in place it must read the chroma before that is overwritten.
  for (int c = 0; c < kComponentCount; ++c) {
    if (!layout.has(c) || made[c]) continue;
    const auto part =
        std::ranges::find_if(fused, [c](const FusedStep& f) { return f.components[c]; });
    const int row_step = layout.subsampling(c).vertical;
    std::vector<Step>& steps = pass_for(layout.info().plane[c]).steps;
    if (part == fused.end()) {
      steps.push_back({std::make_unique<Quantizer>(graph_, c, planner.formula(c)), row_step});
    } else {
      steps.push_back({std::move(part->producer), row_step});
      made |= part->components;
      if (part->packs) first_unpacked_plane = 1;
    }
  }
  std::size_t plane = first_unpacked_plane;
  for (auto& packer : make_packers(graph_, layout, conversion.size, first_unpacked_plane)) {
    pass_for(plane++).packers.push_back(std::move(packer));
  }
  works_in_place_ = conversion.in.layout.info().format == layout.info().format &&
                    !layout.planes().empty() && !graph_.mixes_rows();
}

void Converter::convert(const SourcePlanes& source, const TargetPlanes& target, RowSpan rows) {
  graph_.start(source);
  RowTargets targets{target, {}};
  for (const auto& [steps, packers] : passes_) {
    for (int y = rows.first; y < rows.end; ++y) {
      for (const auto& packer : packers) packer->open(y, targets);
      for (const auto& [producer, row_step] : steps) {
        if (y % row_step == 0) producer->run(y / row_step, targets);
      }
      for (const auto& packer : packers) packer->pack(y, target);
    }
  }
}

std::string Converter::plan() const { return joined(graph_.steps(), "; "); }

}  // namespace itu
