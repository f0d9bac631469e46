// The nick, description and builder of every test pattern.
#include "engine/testsignal/patterns.hpp"

#include "engine/testsignal/text_overlay.hpp"

namespace itu {
namespace {

void slate(Scene& scene, const SignalOptions& /*options*/) { scene.is_slate = true; }

// A row's index is its value in the public `pattern` enum, so add new rows at the end.
constexpr auto kPatterns = std::to_array<Pattern>({
    {"rp219", "SMPTE RP 219 / ARIB STD-B28 bars", builders::rp219},
    {"bars75", "75/0/75/0 bars", builders::bars75},
    {"bars100", "100/0/100/0 bars", builders::bars100},
    {"ebu-bars", "100/0/75/0 bars", builders::ebu_bars},
    {"pluge", "BT.814 PLUGE", builders::pluge},
    {"black", "Black", builders::black},
    {"white", "100% white", builders::white},
    {"solid", "The colour of solid-color", builders::solid},
    {"ramp", "From black to white", builders::ramp},
    {"limit-ramp", "Every video code", builders::limit_ramp},
    {"shallow-ramp", "One code a step", builders::shallow_ramp},
    {"valid-ramp", "Y', Cb and Cr ramps inside the gamut", builders::valid_ramp},
    {"staircase", "Equal steps from black to white", builders::staircase},
    {"multiburst", "Six frequencies, in luma and chroma", builders::multiburst},
    {"sweep", "A frequency sweep, in luma and chroma", builders::sweep},
    {"zone-plate", "Circular zone plate", builders::zone_plate},
    {"pulse-and-bar", "2T pulse and bar", builders::pulse_and_bar},
    {"bowtie", "Luma-to-chroma timing", builders::bowtie},
    {"checkfield", "SDI equaliser and PLL stress", builders::checkfield},
    {"geometry", "Crosshatch, circle and safe areas", builders::geometry},
    {"motion", "A moving block and a counter", builders::motion},
    {"probe", "The signal that ituverify reads", builders::test_chart},
    {"smpte", "100% bars in videotestsrc's layout, with snow", builders::smpte},
    {"ball", "A moving ball in foreground-color", builders::ball},
    {"snow", "Noise from black to foreground-color", builders::snow},
    {"solid-color", "The colour of foreground-color", builders::solid_color},
    {"slate", "Black, with the whole picture for the text", slate},
    {"bt2111", "BT.2111 bars for HLG and PQ", builders::bt2111_bars},
    {"sync", "A flash and a pointer for lip sync, with itutonesrc wave=sync", builders::lip_sync},
});

}  // namespace

std::span<const Pattern> patterns() { return kPatterns; }

Scene make_scene(const Canvas& canvas, const SignalOptions& options) {
  Scene scene{canvas};
  scene.canvas.edges = options.edges;
  kPatterns.at(static_cast<std::size_t>(options.pattern)).build(scene, options);
  if (!scene.allows_text && (options.burn_timecode || !options.text.empty())) {
    scene.warnings.emplace_back(
        "Text would hide parts of this pattern, and is left out. Unset text and burn-timecode.");
    return scene;
  }
  add_ident(scene, options.text, options.typesetter);
  if (options.burn_timecode) add_timecode(scene);
  return scene;
}

}  // namespace itu
