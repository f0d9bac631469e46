// Verifies colour bars from any generator.
#pragma once

#include "engine/image/signal_reader.hpp"
#include "engine/verify/verdict.hpp"

namespace itu {

// The verdict's `signal` is empty if the picture has no bars.
Verdict verify_bars(const SignalReader& picture);

}  // namespace itu
