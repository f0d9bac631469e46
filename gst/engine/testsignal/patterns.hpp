// The table of test patterns, from which the `pattern` property derives. To add a pattern, write
// its builder under patterns/, declare it here, and add a row in patterns.cpp.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "engine/testsignal/scene.hpp"
#include "engine/testsignal/typesetter.hpp"

namespace itu {

// An index into patterns(). Only the default needs a name.
enum class PatternId { rp219 };

// The choices for RP 219's two option patches, near the left of its second and third bands.
enum class Rp219Patches { white75, white100, plus_i, iq };

struct SignalOptions {
  PatternId pattern = PatternId::rp219;
  Edges edges = Edges::shaped;
  Rp219Patches rp219_patches = Rp219Patches::white75;
  bool rp219_excursions = false;
  std::string solid_color = "50%,50%,50%";
  std::uint32_t foreground_color = 0xffffffff;  // 8 bits each of alpha, R', G' and B'
  unsigned steps = 5;
  double zone_plate_speed = 0;  // in cycles per second
  std::string text;
  bool burn_timecode = false;
  Typesetter typesetter = nullptr;
};

// Adds a pattern's layers to a scene. It throws Error if the options are not valid.
using PatternBuilder = void(Scene& scene, const SignalOptions& options);

struct Pattern {
  std::string_view nick;
  std::string_view description;
  PatternBuilder* build;
};

std::span<const Pattern> patterns();

// Builds the chosen pattern, with the ident and the timecode on top.
Scene make_scene(const Canvas& canvas, const SignalOptions& options);

namespace builders {

PatternBuilder rp219, bars75, bars100, ebu_bars, smpte, pluge, bt2111_bars;
PatternBuilder black, white, solid, solid_color, checkfield;
PatternBuilder ramp, limit_ramp, shallow_ramp, valid_ramp, staircase;
PatternBuilder multiburst, sweep, zone_plate, pulse_and_bar, bowtie;
PatternBuilder geometry, motion, ball, snow, test_chart, lip_sync;

// Returns the colour of `foreground_color`. If it is not opaque, the canvas gets transparency.
CodeColour use_foreground(Canvas& canvas, const SignalOptions& options);
// Adds noise between black and `colour`, from a column to the right side.
void add_snow(Scene& scene, RowSpan rows, int first_column, const CodeColour& colour);

}  // namespace builders
}  // namespace itu
