#include "elements/settings/enums.hpp"

#include <vector>

#include "elements/wrappers/enum_type.hpp"
#include "engine/base/text.hpp"
#include "engine/cadence/cadence.hpp"
#include "engine/convert/conversion.hpp"
#include "engine/framing/framing.hpp"
#include "engine/levels/limits.hpp"
#include "engine/scale/weights.hpp"
#include "engine/scope/displays.hpp"
#include "engine/sdi/analogue/encoder.hpp"
#include "engine/standard/systems.hpp"
#include "engine/testsignal/patterns.hpp"

namespace itu {

const System* system_of(SystemChoice choice) {
  return choice == SystemChoice::automatic ? nullptr : &kSystems.at(static_cast<int>(choice) - 1);
}

SystemChoice choice_of(const System& system) {
  return static_cast<SystemChoice>(&system - kSystems.data() + 1);
}

const char* nick_of(Aspect aspect) { return aspect == Aspect::wide ? "16:9" : "4:3"; }

GType system_type() {
  std::vector<EnumValue> values{{SystemChoice::automatic, "auto", "No particular system"}};
  for (const System& system : kSystems) {
    values.emplace_back(choice_of(system), system.nick,
                        formatted("{} of {}", system.nick, system.recommendation));
  }
  return register_enum("GstItuSystemId", values);
}

GType aspect_type() {
  return register_enum(
      "GstItuAspect", {{Aspect::wide, nick_of(Aspect::wide), "Wide screen"},
                       {Aspect::four_by_three, nick_of(Aspect::four_by_three), "Standard screen"}});
}

GType dynamic_range_type() {
  using enum DynamicRange;
  return register_enum(
      "GstItuDynamicRange",
      {{sdr, nick_of(sdr), "Standard dynamic range, in the system's own colour"},
       {hlg, nick_of(hlg), "Hybrid log-gamma of BT.2100, in BT.2020 colour"},
       {pq, nick_of(pq), "Perceptual quantization of BT.2100, in BT.2020 colour"}});
}

GType tone_map_type() {
  return register_enum(
      "GstItuToneMap",
      {{ToneMap::automatic, "auto", "Keep mid-tones, and roll highlights off into white"},
       {ToneMap::bt2446a, "bt2446a",
        "BT.2446 method A, which is darker and keeps most highlight detail"},
       {ToneMap::bt2446c, "bt2446c", "BT.2446 method C, which is brighter and uses super-white"},
       {ToneMap::clip, "clip", "Keep all light up to reference white, and clip the rest"}});
}

GType interpolation_type() {
  return register_enum(
      "GstItuInterpolation",
      {{Interpolation::tetrahedral, "tetrahedral", "Between four points, which keeps greys grey"},
       {Interpolation::trilinear, "trilinear", "Between eight points"}});
}

GType table_range_type() {
  return register_enum(
      "GstItuTableRange",
      {{TableRange::nominal, "nominal", "From black to white"},
       {TableRange::code, "code", "From the lowest code to the highest, as in broadcast tables"}});
}

GType primaries_mode_type() {
  return register_enum(
      "GstItuPrimariesMode",
      {{PrimariesMode::automatic, "auto", "none among the SD and HD primaries, display otherwise"},
       {PrimariesMode::display, "display", "Through BT.1886 display light"},
       {PrimariesMode::scene, "scene", "Through the camera curve"},
       {PrimariesMode::none, "none", "Change the matrix only"}});
}

GType transfer_mode_type() {
  return register_enum("GstItuTransferMode",
                       {{TransferMode::automatic, "auto", "Take the SDR curves as one signal"},
                        {TransferMode::convert, "convert", "Convert between any two curves"}});
}

GType chroma_filter_type() {
  return register_enum(
      "GstItuChromaFilter",
      {{ChromaFilter::linear, "linear", "1 2 1 down, mean of neighbours up"},
       {ChromaFilter::halfband, "halfband", "A long horizontal filter with a flat passband"}});
}

GType dither_type() {
  return register_enum("GstItuDither", {{Dither::none, "none", "Round half up"},
                                        {Dither::bayer, "bayer", "Ordered 8x8 dither"}});
}

GType clip_type() {
  return register_enum("GstItuClip",
                       {{Clip::none, "none", "No bounds but the format's"},
                        {Clip::video, "video", "No timing codes: 4 to 1019 at 10 bits"},
                        {Clip::preferred, "preferred", "EBU R 103's preferred range: 20 to 984"},
                        {Clip::nominal, "nominal", "64 to 940, and chroma to 960"}});
}

GType limits_type() {
  using enum LimitsChoice;
  return register_enum("GstItuLimits",
                       {{r103, nick_of(r103), "EBU R 103's preferred range: 20 to 984 at 10 bits"},
                        {nominal, nick_of(nominal), "From black to white: 64 to 940"},
                        {custom, nick_of(custom), "From rgb-min, rgb-max, luma-min and luma-max"}});
}

GType cadence_type(bool with_auto) {
  std::vector<EnumValue> values;
  if (with_auto)
    values.emplace_back(CadenceChoice::automatic, "auto", "Whichever the pictures show");
  for (const Cadence& cadence : kCadences)
    values.emplace_back(&cadence - kCadences.data(), cadence.nick, cadence.description);
  return register_enum(with_auto ? "GstItuSoughtCadence" : "GstItuCadence", values);
}

GType motion_type() {
  return register_enum(
      "GstItuMotion",
      {{MotionMode::repeat, "repeat", "Repeat and drop pictures, and invent none"},
       {MotionMode::blend, "blend", "Mix the two nearest pictures by their distance in time"},
       {MotionMode::compensate, "compensate",
        "Follow the motion between the two nearest pictures"}});
}

GType psf_mode_type() {
  return register_enum("GstItuPsfMode",
                       {{PsfMode::tagged, "tagged", "Trust the caps"},
                        {PsfMode::force, "force", "Take any interlaced video for PsF"},
                        {PsfMode::automatic, "auto", "Look at the pictures"}});
}

GType scan_override_type() {
  return register_enum("GstItuInScan",
                       {{ScanOverride::automatic, "auto", "As the caps and buffer flags say"},
                        {ScanOverride::progressive, "progressive", "Progressive or PsF"},
                        {ScanOverride::top_first, "tff", "Interlaced, top field first"},
                        {ScanOverride::bottom_first, "bff", "Interlaced, bottom field first"}});
}

GType aspect_mode_type() {
  return register_enum(
      "GstItuAspectMode",
      {{AspectMode::letterbox, "letterbox", "Keep the whole picture, between black bars"},
       {AspectMode::crop, "crop", "Fill the frame, and lose what does not fit"},
       {AspectMode::stretch, "stretch", "Fill the frame, and distort"}});
}

GType scale_method_type() {
  using enum ScaleMethod;
  return register_enum("GstItuScaleMethod",
                       {{lanczos, "lanczos", "Lanczos with three lobes, which is the sharpest"},
                        {bicubic, "bicubic", "The Catmull-Rom spline, which rings less"},
                        {bilinear, "bilinear", "A triangle, which does not ring"},
                        {nearest, "nearest", "The nearest sample"},
                        {bicubic, "catrom", "videoscale's name for bicubic"},
                        {bilinear, "bilinear2", "videoscale's name for bilinear"},
                        {nearest, "nearest-neighbour", "videoscale's name for nearest"}});
}

GType sync_on_type() {
  return register_enum("GstItuSyncOn", {{SyncOn::all, "all", "All three components"},
                                        {SyncOn::luma, "y", "Y alone, or G alone"}});
}

GType display_type() {
  using enum DisplayType;
  return register_enum("GstItuDisplay",
                       {{waveform, "waveform", "Y' along the line"},
                        {parade, "parade", "Y', Cb and Cr side by side"},
                        {rgb_parade, "rgb-parade", "R', G' and B' side by side"},
                        {vectorscope, "vectorscope", "Cr against Cb"},
                        {gamut, "gamut", "G' against B' and R', as two diamonds"},
                        {histogram, "histogram", "How often each level of Y', R', G' and B' comes"},
                        {quad, "quad", "Waveform, vectorscope, R'G'B' parade and gamut"}});
}

GType units_type() {
  return register_enum("GstItuUnits",
                       {{LevelUnits::percent, "percent", "Percent of white"},
                        {LevelUnits::code, "code", "The stream's codes"},
                        {LevelUnits::millivolts, "mv", "Millivolts"},
                        {LevelUnits::light, "cd/m2", "The light of a grey on a reference display"},
                        {LevelUnits::light, "nits", "Another name for cd/m2"}});
}

GType pattern_type() {
  std::vector<EnumValue> values;
  for (const Pattern& pattern : patterns())
    values.emplace_back(values.size(), pattern.nick, pattern.description);
  return register_enum("GstItuPattern", values);
}

GType edges_type() {
  return register_enum("GstItuEdges", {{Edges::shaped, "shaped", "With the system's rise time"},
                                       {Edges::hard, "hard", "From one sample to the next"}});
}

GType rp219_patches_type() {
  return register_enum("GstItuRp219Patches",
                       {{Rp219Patches::white75, "white75", "75% white, and black"},
                        {Rp219Patches::white100, "white100", "100% white, and black"},
                        {Rp219Patches::plus_i, "plus-i", "+I, and black"},
                        {Rp219Patches::iq, "iq", "-I, and +Q"}});
}

}  // namespace itu
