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
    const auto obstacles = [&](const System& one) {
      return std::tuple{!one.allows(values.dynamic_range), !allows(wanted.get(), one, aspect),
                        wants_segments && one.scan != Scan::segmented, &one != current};
    };
    system = &*std::ranges::min_element(kSystems, [&](const System& one, const System& other) {
      const auto order = obstacles(one) <=> obstacles(other);
      return std::is_eq(order) ? suits_better(one, other, in) : std::is_lt(order);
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
