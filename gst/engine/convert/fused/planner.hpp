// Finds the parts of a conversion that a fused kernel can do in one pass.
#pragma once

#include <vector>

#include "engine/convert/planner.hpp"
#include "engine/convert/producer.hpp"

namespace itu {

// Returns the steps in the order in which they must run. Components that none of them makes are
// left to quantizers.
std::vector<RowStep> fuse(RowGraph& graph, Planner& planner, const Conversion& conversion);

}  // namespace itu
