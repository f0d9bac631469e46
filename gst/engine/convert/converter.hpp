// Plans a conversion once, and then runs it on any number of pictures without allocating.
//
// Each row is unpacked (image/unpack.hpp), has its chroma resampled (resample.hpp), may go through
// light (light/), is rounded once (quantizer.hpp), and is packed (image/pack.hpp). For the
// commonest conversions, one kernel of fused/ does several of those steps.
#pragma once

#include <functional>
#include <string>

#include "engine/convert/conversion.hpp"
#include "engine/convert/producer.hpp"
#include "engine/image/pack.hpp"
#include "engine/image/row_graph.hpp"

namespace itu {

// With `two`, the rows of the top field come from one picture and those of the bottom field from
// another. That interlaces progressive pictures, without computing the rows that are left out.
enum class SourceCount { one = 1, two = 2 };

class Converter {
 public:
  // Adds stages to the graph, and returns steps that make every component of the output.
  using PlanRows = std::function<std::vector<RowStep>(RowGraph& graph)>;

  // Both throw Error if the conversion is not possible. The second lets a scaler plan the rows.
  explicit Converter(const Conversion& conversion, SourceCount sources = SourceCount::one);
  Converter(const Conversion& conversion, SourceCount sources, const PlanRows& plan_rows);

  // `rows` must start at a multiple of the target's vertical subsampling. Each thread needs its own
  // Converter.
  void convert(std::span<const SourcePlanes> sources, const TargetPlanes& target, RowSpan rows);
  void convert(const SourcePlanes& source, const TargetPlanes& target, RowSpan rows) {
    convert({&source, 1}, target, rows);
  }

  // True if `source` and `target` may be the same picture.
  [[nodiscard]] bool works_in_place() const { return works_in_place_; }

  // Describes each step and its back end, for the debug log.
  [[nodiscard]] std::string plan() const;

 private:
  struct Step {
    std::vector<std::unique_ptr<Producer>> producers;  // There is one for each source.
    int row_step;
    decltype(RowStep::run_at_once) run_at_once;
  };

  // The work of one pass from the top row to the bottom one.
  struct Pass {
    std::vector<Step> steps;
    std::vector<std::unique_ptr<Packer>> packers;
  };

  bool works_in_place_ = false;
  // There is one graph for each source. Its stages refer to it, so it must not move.
  std::vector<std::unique_ptr<RowGraph>> graphs_;
  std::vector<Pass> passes_;
};

}  // namespace itu
