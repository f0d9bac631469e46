// What the probe's finer parts show: its size, its depth, and where its chroma lies.
#pragma once

#include "engine/verify/chart_view.hpp"
#include "engine/verify/verdict.hpp"

namespace itu {

// Each takes account of the faults that the verdict has so far.
void judge_size(const SignalReader& picture, const ProbeView& view, Verdict& verdict);
void judge_depth(const SignalReader& picture, const ProbeView& view, Verdict& verdict);
void judge_chroma_place(const SignalReader& picture, const ProbeView& view, Verdict& verdict);

// True if its rows are closer together or further apart than they were made.
bool is_resized_down(const ProbeView& view);

}  // namespace itu
