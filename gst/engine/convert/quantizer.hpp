// Rounds the outputs of stages to the codes of one component. This is the only rounding in a
// conversion.
#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "engine/convert/conversion.hpp"
#include "engine/convert/kernels/kernels.hpp"
#include "engine/convert/producer.hpp"
#include "engine/image/row_graph.hpp"

namespace itu {

// The code before rounding: the sum of gain * signal, plus the offset.
struct Formula {
  struct Term {
    StageOutput signal;
    Rational gain;
  };
  std::vector<Term> terms;
  Rational offset;
  CodeLimits limits;
  // If this is true, the terms after the first are co-sited chroma at half width, which the kernel
  // doubles.
  bool doubles = false;

  [[nodiscard]] AffineMap rounded() const;
  [[nodiscard]] bool is_narrow() const {
    return std::ranges::all_of(terms, &StageOutput::is_narrow, &Term::signal);
  }
};

// Adds ordered dither, unless the formula only gives whole numbers.
void add_dither(RowGraph& graph, Formula& formula, PictureStructure structure);

class Quantizer final : public Producer {
 public:
  // Picks the fastest kernel that can hold the formula.
  Quantizer(RowGraph& graph, int component, const Formula& formula);

  void run(int y, const RowTargets& targets) override;

 private:
  int component_;
  const ConvertKernels& kernels_ = kernels_of<ConvertKernels>();
  const ImageKernels& image_kernels_ = kernels_of<ImageKernels>();
  StageInputs inputs_;
  bool doubles_;
  std::variant<Code, ShiftMap, NarrowMap, WideMap> map_;
};

}  // namespace itu
