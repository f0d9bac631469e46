// A conversion, planned once and run on any number of pictures without allocating.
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

  // `rows` starts at a multiple of the target's vertical subsampling. One thread at a time.
  void convert(const SourcePlanes& source, const TargetPlanes& target, RowSpan rows);

  // True if `source` and `target` may be the same picture.
  [[nodiscard]] bool works_in_place() const { return works_in_place_; }

  // Each step with its back end.
  [[nodiscard]] std::string plan() const;

 private:
  struct Step {
    std::unique_ptr<Producer> producer;
    int row_step;
  };

  // One run down the rows.
  struct Pass {
    std::vector<Step> steps;
    std::vector<std::unique_ptr<Packer>> packers;
  };

  bool works_in_place_;
  RowGraph graph_;
  std::vector<Pass> passes_;
};

}  // namespace itu
