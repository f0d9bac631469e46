// Checks the test chart's size, bit depth and chroma position. Each check allows for the faults
// that are already in the verdict, so the order of the calls matters.
#pragma once

#include "engine/verify/chart_view.hpp"
#include "engine/verify/verdict.hpp"

namespace itu {

void check_size(const SignalReader& picture, const TestChartView& view, Verdict& verdict);
void check_depth(const SignalReader& picture, const TestChartView& view, Verdict& verdict);
void check_chroma_position(const SignalReader& picture, const TestChartView& view,
                           Verdict& verdict);

}  // namespace itu
