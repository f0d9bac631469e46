// Plans a conversion once, and then runs it on any number of pictures without allocating.
//
// Each row is unpacked (image/unpack.hpp), has its chroma resampled (resample.hpp), may go through
// light (light/), is rounded once (quantizer.hpp), and is packed (image/pack.hpp). For the
// commonest conversions, one kernel of fused/ does several of those steps.
#pragma once

#include <string>

#include "engine/convert/conversion.hpp"
#include "engine/convert/producer.hpp"
#include "engine/image/pack.hpp"
#include "engine/image/row_graph.hpp"

namespace itu {

class Converter {
 public:
  // Throws Error if the conversion is not possible.
  explicit Converter(const Conversion& conversion);

  // `rows` must start at a multiple of the target's vertical subsampling. Each thread needs its own
  // Converter.
  void convert(const SourcePlanes& source, const TargetPlanes& target, RowSpan rows);

  // True if `source` and `target` may be the same picture.
  [[nodiscard]] bool works_in_place() const { return works_in_place_; }

  // Describes each step and its back end, for the debug log.
  [[nodiscard]] std::string plan() const;

 private:
  struct Step {
    std::unique_ptr<Producer> producer;
    int row_step;
  };

  // The work of one pass from the top row to the bottom one.
  struct Pass {
    std::vector<Step> steps;
    std::vector<std::unique_ptr<Packer>> packers;
  };

  bool works_in_place_;
  RowGraph graph_;
  std::vector<Pass> passes_;
};

}  // namespace itu
