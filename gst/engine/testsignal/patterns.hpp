// The table of test signals. The `pattern` enum derives from it.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "engine/testsignal/scene.hpp"

namespace itu {

// A place in patterns().
enum class PatternChoice { rp219 };

// RP 219's two patches at the start of the second and third bands.
enum class Rp219Patches { white75, white100, plus_i, iq };

struct SignalOptions {
  PatternChoice pattern = PatternChoice::rp219;
  Edges edges = Edges::shaped;
  Rp219Patches rp219_patches = Rp219Patches::white75;
  bool rp219_excursions = false;
  std::string solid_color = "50%,50%,50%";
  unsigned steps = 5;
  double zone_plate_speed = 0;  // cycles a second
  std::string text;
  bool burn_timecode = false;
};

// Throws Error for options that make no sense.
using Design = void(Scene& scene, const SignalOptions& options);

struct Pattern {
  std::string_view nick;
  std::string_view description;
  Design* design;
};

std::span<const Pattern> patterns();

// The pattern, with its ident and timecode.
Scene make_scene(const Canvas& canvas, const SignalOptions& options);

namespace design {

Design rp219, bars75, bars100, ebu_bars, pluge;
Design black, white, solid, checkfield;
Design ramp, limit_ramp, shallow_ramp, valid_ramp, staircase;
Design multiburst, sweep, zone_plate, pulse_and_bar, bowtie;
Design geometry, motion, probe;

}  // namespace design
}  // namespace itu
