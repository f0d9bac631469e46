// Colour bars from any generator: found, and judged for what they can show.
#pragma once

#include "engine/verify/chain_model.hpp"

namespace itu {

// Its signal is empty if the picture has none.
Verdict judge_bars(const SignalReader& picture);

void report_chroma_shift(double across, double down, Verdict& verdict);

}  // namespace itu
