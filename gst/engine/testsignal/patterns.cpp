#include "engine/testsignal/patterns.hpp"

#include "engine/testsignal/text_overlay.hpp"

namespace itu {
namespace {

// A row's place is its value in the public `pattern` enum: add new rows at the end.
constexpr auto kPatterns = std::to_array<Pattern>({
    {"rp219", "SMPTE RP 219 / ARIB STD-B28 bars", design::rp219},
    {"bars75", "75/0/75/0 bars", design::bars75},
    {"bars100", "100/0/100/0 bars", design::bars100},
    {"ebu-bars", "100/0/75/0 bars", design::ebu_bars},
    {"pluge", "BT.814 PLUGE", design::pluge},
    {"black", "Black", design::black},
    {"white", "100% white", design::white},
    {"solid", "The colour of solid-color", design::solid},
    {"ramp", "From black to white", design::ramp},
    {"limit-ramp", "Every video code", design::limit_ramp},
    {"shallow-ramp", "One code a step", design::shallow_ramp},
    {"valid-ramp", "Y', Cb and Cr ramps inside the gamut", design::valid_ramp},
    {"staircase", "Equal steps from black to white", design::staircase},
    {"multiburst", "Six frequencies, in luma and chroma", design::multiburst},
    {"sweep", "A frequency sweep, in luma and chroma", design::sweep},
    {"zone-plate", "Circular zone plate", design::zone_plate},
    {"pulse-and-bar", "2T pulse and bar", design::pulse_and_bar},
    {"bowtie", "Luma-to-chroma timing", design::bowtie},
    {"checkfield", "SDI equaliser and PLL stress", design::checkfield},
    {"geometry", "Crosshatch, circle and safe areas", design::geometry},
    {"motion", "A moving block and a counter", design::motion},
    {"probe", "The signal that ituverify reads", design::probe},
});

}  // namespace

std::span<const Pattern> patterns() { return kPatterns; }

Scene make_scene(const Canvas& canvas, const SignalOptions& options) {
  Scene scene{canvas};
  scene.canvas.edges = options.edges;
  kPatterns.at(static_cast<std::size_t>(options.pattern)).design(scene, options);
  if (!scene.takes_lettering && (options.burn_timecode || !options.text.empty())) {
    scene.warnings.emplace_back(
        "Text would hide parts of this pattern, and is left out. Unset text and burn-timecode.");
    return scene;
  }
  add_ident(scene, options.text);
  if (options.burn_timecode) add_timecode(scene);
  return scene;
}

}  // namespace itu
