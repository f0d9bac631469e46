// A producer writes the codes of one row. It is a Quantizer for one component, or a fused kernel
// for several.
#pragma once

#include "engine/image/pack.hpp"

namespace itu {

class Producer {
 public:
  Producer() = default;
  Producer(const Producer&) = delete;
  Producer& operator=(const Producer&) = delete;
  virtual ~Producer() = default;

  // `y` counts the rows of the producer's own components.
  virtual void run(int y, const RowTargets& targets) = 0;
};

}  // namespace itu
