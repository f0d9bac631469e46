// What makes the codes of a row: a quantizer for one component, or a fused kernel for several.
#pragma once

#include <array>
#include <span>

#include "convert/pixel_layout.hpp"

namespace itu {

// Where each component's codes go: a row of the picture, or a line that a packer takes from there.
struct Targets {
  TargetPlanes picture;
  std::array<std::span<Code>, kComponentCount> codes;
};

class Producer {
 public:
  Producer() = default;
  Producer(const Producer&) = delete;
  Producer& operator=(const Producer&) = delete;
  virtual ~Producer() = default;

  // `y` counts the rows of the producer's own components.
  virtual void run(int y, const Targets& targets) = 0;
};

}  // namespace itu
