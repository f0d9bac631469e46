// Finds the parts of a conversion that a fused kernel can do in one pass.
#pragma once

#include <bitset>
#include <memory>
#include <vector>

#include "engine/convert/planner.hpp"
#include "engine/convert/producer.hpp"

namespace itu {

struct FusedStep {
  std::unique_ptr<Producer> producer;
  std::bitset<kComponentCount> components;
  bool packs = false;  // The kernel writes the bytes of plane 0 itself.
};

// Returns the steps in the order in which they must run. Components that none of them makes are
// left to quantizers.
std::vector<FusedStep> fuse(RowGraph& graph, Planner& planner, const Conversion& conversion);

}  // namespace itu
