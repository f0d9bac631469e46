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

int first_component(const RowStep& step) { return std::countr_zero(step.components.to_ulong()); }

std::vector<RowStep> plan_conversion(RowGraph& graph, const Conversion& conversion) {
  Planner planner{graph, conversion, conversion.size};
  std::vector<RowStep> steps = fuse(graph, planner, conversion);
  for (int c = 0; c < kComponentCount; ++c) {
    const auto makes_it = [c](const RowStep& step) { return step.components[c]; };
    if (conversion.out.layout.has(c) && std::ranges::none_of(steps, makes_it))
      steps.push_back({std::make_unique<Quantizer>(graph, c, planner.formula(c)), 1U << c});
  }
  // Luma comes first, because in place it must read the chroma before that is overwritten.
  std::ranges::sort(steps, {}, first_component);
  return steps;
}

}  // namespace

Converter::Converter(const Conversion& conversion, SourceCount sources)
    : Converter{conversion, sources,
                [&](RowGraph& graph) { return plan_conversion(graph, conversion); }} {
  const PixelLayout& layout = conversion.out.layout;
  works_in_place_ = conversion.in.layout.info().format == layout.info().format &&
                    !layout.planes().empty() && !graphs_[0]->mixes_rows();
}

Converter::Converter(const Conversion& conversion, SourceCount sources, const PlanRows& plan_rows) {
  conversion.check();
  const PixelLayout& layout = conversion.out.layout;
  // Memory is fastest when it is read in one long run, so independent planes get a pass each.
  passes_.resize(planes_are_independent(conversion) ? layout.planes().size() : 1);
  const auto pass_for = [&](std::size_t plane) -> Pass& { return passes_[plane % passes_.size()]; };

  std::vector<std::vector<RowStep>> plans;
  while (std::ssize(plans) < static_cast<int>(sources))
    plans.push_back(plan_rows(*graphs_.emplace_back(std::make_unique<RowGraph>())));
  int plane = 0;
  for (std::size_t i = 0; i < plans[0].size(); ++i) {
    const int c = first_component(plans[0][i]);
    Step& step = pass_for(layout.info().plane[c]).steps.emplace_back();
    step.row_step = layout.subsampling(c).vertical;
    for (std::vector<RowStep>& plan : plans) step.producers.push_back(std::move(plan[i].producer));
    if (passes_.size() > 1 && sources == SourceCount::one)
      step.run_at_once = plans[0][i].run_at_once;
    if (plans[0][i].packs) plane = 1;
  }
  for (auto& packer : make_packers(*graphs_[0], layout, conversion.size, plane)) {
    pass_for(plane++).packers.push_back(std::move(packer));
  }
}

void Converter::convert(std::span<const SourcePlanes> sources, const TargetPlanes& target,
                        RowSpan rows) {
  for (std::size_t i = 0; i < graphs_.size(); ++i) graphs_[i]->start(sources[i]);
  const std::size_t source_mask = graphs_.size() - 1;
  RowTargets targets{target, {}};
  for (const auto& [steps, packers] : passes_) {
    if (steps.size() == 1 && steps[0].run_at_once) {
      const Step& only = steps[0];
      const RowSpan own{rows.first / only.row_step, ceil_div(rows.end, only.row_step)};
      if (own.first < own.end && only.run_at_once(own, target)) continue;
    }
    for (int y = rows.first; y < rows.end; ++y) {
      for (const auto& packer : packers) packer->open(y, targets);
      for (const Step& step : steps) {
        const int row = y / step.row_step;
        if (y % step.row_step == 0) step.producers[row & source_mask]->run(row, targets);
      }
      for (const auto& packer : packers) packer->pack(y, target);
    }
  }
}

std::string Converter::plan() const { return joined(graphs_[0]->steps(), "; "); }

}  // namespace itu
