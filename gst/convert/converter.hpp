// A conversion, planned once and run on any number of pictures without allocating.
#pragma once

#include <string>

#include "convert/conversion.hpp"
#include "convert/graph.hpp"
#include "convert/write.hpp"

namespace itu {

class Converter {
 public:
  // Throws Refusal if the conversion is not possible.
  Converter(const Conversion& conversion, const Kernels& kernels);

  void convert(const SourcePlanes& source, const TargetPlanes& target);

  // Each step with its back end.
  [[nodiscard]] std::string plan() const;

 private:
  int height_;
  Graph graph_;
  RowWriters writers_;
};

}  // namespace itu
