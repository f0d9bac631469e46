#include "elements/conform/output_caps.hpp"

#include "elements/caps/generator_caps.hpp"
#include "elements/caps/hdr_metadata.hpp"
#include "elements/caps/system_caps.hpp"
#include "elements/metas/segmented.hpp"
#include "engine/standard/systems.hpp"

namespace itu {
namespace {

Owned<GstCaps> common_caps(GstCaps* first, GstCaps* second) {
  return Owned<GstCaps>{gst_caps_intersect_full(first, second, GST_CAPS_INTERSECT_FIRST)};
}

bool allows(GstCaps* wanted, const System& system, Aspect aspect) {
  return gst_caps_can_intersect(conformed_caps(&system, aspect).get(), wanted) != FALSE;
}

// Returns 0 for standard definition, 1 for 720 lines, 2 for 1080, 3 for 2160 and 4 for 4320. A wide
// picture counts by its width, and an upright one as if it lay on its side.
int size_class(Size size) {
  const int lines = std::max(size.height, size.width * 9 / 16);
  if (lines <= 800) return lines <= 640 ? 0 : 1;
  const int lying =
      std::max(std::min(size.width, size.height), std::max(size.width, size.height) * 9 / 16);
  return lying < 1800 ? 2 : lying < 3600 ? 3 : 4;
}

// Returns how badly a system suits the input. Earlier members outweigh all later ones.
auto unsuitability(const System& system, const VideoCaps& in) {
  const Scan scan = scan_of(in).scan.value_or(Scan::interlaced);
  const Rational rate = in.frame_rate() > 0 ? in.frame_rate() : 25;
  const auto motion = [](const Rational& frames, Scan of) {
    return frames * (of == Scan::interlaced ? 2 : 1);
  };
  const Rational repeats = motion(system.frame_rate, system.scan) / motion(rate, scan);
  // The two systems of BT.709 Part 1 are no longer in use, and serve only video of their own size.
  const bool is_obsolete = system.size.height == 1035 || system.size.height == 1152;
  const int larger = size_class(system.size) - size_class(in.frame_size());
  // UHD has more rates, but no rate is worth four times the pixels.
  return std::tuple{is_obsolete && system.size != in.frame_size(),
                    system.is_uhd() && larger > 0,
                    larger < 0,
                    repeats.den() != 1,
                    std::abs(larger),
                    repeats.den() != 1 && repeats.num() != 1,
                    (system.frame_rate - rate).abs(),
                    std::abs(system.size.height - in.frame_size().height),
                    system.scan != scan,
                    system.scan == Scan::segmented};
}

}  // namespace

Owned<GstCaps> conformed_caps(const System* system, Aspect aspect) {
  return common_caps(generator_caps(system, aspect).get(), plain_row_caps().get());
}

ConformedOutput choose_conformed_output(const VideoCaps& in, const ConformValues& values,
                                        GstPad* source, const System* current) {
  const Owned<GstCaps> wanted{gst_pad_peer_query_caps(source, nullptr)};
  const System* system = system_of(values.system);
  Aspect aspect = values.aspect;
  if (system == nullptr) {
    const auto allows_narrow = [&](const System& one) {
      return one.four_by_three_pixel_aspect && allows(wanted.get(), one, Aspect::four_by_three);
    };
    if (geometry_of(in).aspect_of(in.frame_size()) < Rational{3, 2} &&
        std::ranges::any_of(kSystems, allows_narrow))
      aspect = Aspect::four_by_three;
    const bool wants_segments = downstream_wants_segments(source);
    system = &*std::ranges::min_element(kSystems, {}, [&](const System& one) {
      return std::tuple{!one.allows(values.dynamic_range), !allows(wanted.get(), one, aspect),
                        wants_segments && one.scan != Scan::segmented, &one != current,
                        unsuitability(one, in)};
    });
  }
  const Owned<GstCaps> ours = conformed_caps(system, aspect);
  Owned<GstCaps> candidates = common_caps(wanted.get(), ours.get());
  if (gst_caps_is_empty(candidates.get())) {
    std::vector<std::string_view> others;
    for (const System& other : kSystems) {
      if (allows(wanted.get(), other, aspect)) others.push_back(other.nick);
    }
    throw Error{
        "Downstream does not take {}{}. Change the system or aspect property, or the caps after "
        "this element.{}",
        system->nick, describe_caps_conflict(ours.get(), wanted.get()),
        others.empty() ? "" : formatted(" It takes {}.", joined(others, ", "))};
  }
  // The format that is flowing is preferred, and else the input's own packing of 10-bit 4:2:2.
  const Owned<GstCaps> flowing{gst_pad_get_current_caps(source)};
  const PixelLayout layout = in.layout();
  if (flowing || (layout.depth(0) == 10 && layout.chroma_subsampling() == Subsampling{2, 1})) {
    const std::string format =
        field_text(gst_caps_get_structure(flowing ? flowing.get() : in.caps(), 0), "format");
    const Owned<GstCaps> same = caps_from_string("video/x-raw,format=" + format);
    if (gst_caps_can_intersect(candidates.get(), same.get()))
      candidates = common_caps(candidates.get(), same.get());
  }
  const SystemVariant variant{aspect, values.dynamic_range};
  return {system, variant, choose_generator_caps(candidates.get(), {system, variant})};
}

Owned<GstCaps> with_kept_fields(const VideoCaps& out, const VideoCaps& in, const Route& route) {
  Owned<GstCaps> kept =
      without_fields(in.caps(), {"pixel-aspect-ratio", "max-framerate", "interlace-mode",
                                 "field-order", kSegmentedField, "colorimetry", "chroma-site",
                                 kMasteringField, kLightLevelField});
  // Views that share a frame stay in their halves only if the whole frame is scaled. A single view
  // is the default, and stating it would change the output's caps whenever the input changes.
  const bool is_one_view =
      GST_VIDEO_INFO_MULTIVIEW_MODE(&in.info()) == GST_VIDEO_MULTIVIEW_MODE_MONO;
  if (is_one_view || route.framing.crops() || route.framing.pads())
    kept = without_fields(kept.get(), {"multiview-mode", "multiview-flags", "views"});

  Owned<GstCaps> result{gst_caps_copy(out.caps())};
  const GstStructure* fields = gst_caps_get_structure(kept.get(), 0);
  for (int i = 0; i < gst_structure_n_fields(fields); ++i) {
    const char* name = gst_structure_nth_field_name(fields, i);
    if (!gst_structure_has_field(out.fields(), name))
      gst_caps_set_value(result.get(), name, gst_structure_get_value(fields, name));
  }
  HdrMetadata::of(in.fields())
      .after(route.conversion)
      .add_to(gst_caps_get_structure(result.get(), 0));
  return result;
}

}  // namespace itu
