// itusystem lets through the caps of one system. With system=auto it lets through those of any
// system, and names the one that it finds. It completes the tags, and never changes a picture.
#include "elements/base/filter.hpp"
#include "elements/base/registration.hpp"
#include "elements/caps/mixer_caps.hpp"
#include "elements/caps/system_caps.hpp"
#include "elements/elements.hpp"
#include "elements/metas/segmented.hpp"
#include "elements/settings/enums.hpp"
#include "elements/settings/system_settings.hpp"
#include "engine/standard/systems.hpp"

namespace itu {
namespace {

struct SystemValues : SystemSettings {
  SystemChoice detected = SystemChoice::automatic;
  DynamicRange detected_range = DynamicRange::sdr;
};

// The caps allow any kind of memory, because the pictures are never read.
Owned<GstCaps> allowed_caps(const SystemValues& values) {
  GstCaps* caps = gst_caps_new_empty();
  const auto add = [&](const System& system, SystemVariant variant) {
    gst_caps_append_structure_full(caps, system_fields(system, variant).release(),
                                   gst_caps_features_new_any());
  };
  if (const System* system = system_of(values.system)) {
    add(*system, values.variant());
  } else {
    // The current system comes first, so that the stream has no reason to leave it.
    if (const System* current = system_of(values.detected))
      add(*current, {values.aspect, values.detected_range});
    // Each system's preferred variant comes before any system's second.
    for (std::size_t rank = 0; rank < 3; ++rank) {
      for (const System& any : kSystems) {
        const std::vector<SystemVariant> variants = variants_of(any, values.variant());
        if (rank < variants.size() && (values.dynamic_range == DynamicRange::sdr ||
                                       values.dynamic_range == variants[rank].dynamic_range))
          add(any, variants[rank]);
      }
    }
  }
  return Owned<GstCaps>{caps};
}

Owned<GstCaps> allowed_input(const SystemValues& values) {
  return without_fields(allowed_caps(values).get(), {kSegmentedField});
}

// No system is mixed or alternate, but system=auto lets such streams pass in a system's colour.
Owned<GstCaps> allowed_in_other_modes(const SystemValues& values) {
  const Owned<GstCaps> modes{
      gst_caps_from_string("video/x-raw(ANY),interlace-mode={mixed,alternate}")};
  const Owned<GstCaps> any_scan =
      without_fields(allowed_input(values).get(), {"interlace-mode", "field-order"});
  return Owned<GstCaps>{
      gst_caps_intersect_full(any_scan.get(), modes.get(), GST_CAPS_INTERSECT_FIRST)};
}

// Throws Error unless the stream is of an allowed system.
SystemMatch identify(const VideoCaps& in, const StreamScan& scan, const SystemValues& values) {
  const System* required = system_of(values.system);
  if (required != nullptr) require_dynamic_range(*required, values.dynamic_range);
  SystemMatch match = required != nullptr
                          ? compare_with_system(in, scan, *required, values.variant())
                          : nearest_system(in, scan, values.variant());
  // With system=auto, the default lets any dynamic range through, and another choice insists.
  if (values.dynamic_range != DynamicRange::sdr &&
      match.variant.dynamic_range != values.dynamic_range)
    match = compare_with_system(in, scan, *match.system, values.variant());
  const GstVideoInterlaceMode mode = in.info().interlace_mode;
  if (required != nullptr &&
      (mode == GST_VIDEO_INTERLACE_MODE_MIXED || mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE)) {
    match = compare_with_system(in, {required->scan, scan.order}, *required, values.variant());
    match.differences.push_back(
        formatted("interlace-mode is {}, not {}", gst_video_interlace_mode_to_string(mode),
                  required->scan == Scan::progressive ? "progressive" : "interleaved"));
  }
  if (match.differences.empty()) return match;
  const std::string differences = joined(match.differences, "; ");
  if (required == nullptr) {
    throw Error{
        "The video fits no system. The nearest is {}, but {}. Convert or retag it upstream.",
        name_of(*match.system, match.variant.dynamic_range), differences};
  }
  const SystemMatch nearest = nearest_system(in, scan, values.variant());
  throw Error{
      "The video is not {}: {}{}{}. Convert or retag it upstream, or change the system or "
      "dynamic-range property.",
      name_of(*required, values.dynamic_range), differences,
      nearest.differences.empty() ? ". It fits " : ". The nearest system is ",
      name_of(*nearest.system, nearest.variant.dynamic_range)};
}

class ItuSystem final : public Filter {
 public:
  static constexpr ElementInfo kInfo{
      "itusystem", "GstItuSystem", "ITU-R system filter", "Filter/Analyzer/Video",
      "Lets through the caps of one ITU-R television system, or those of any and names it"};

  using Filter::Filter;
  static Owned<GstCaps> template_caps(GstPadDirection /*pad*/) { return raw_video_caps(); }

  static PropertyTable<SystemValues> properties() {
    return PropertyTable<SystemValues>{}
        .add_group<SystemSettings>("The system to let through; auto lets any through")
        .add_enum(
            {"detected-system", "Detected system", "The stream's system; auto until it is known"},
            system_type(), &SystemValues::detected, Access::read_only)
        .add_enum({"detected-dynamic-range", "Detected dynamic range",
                   "The stream's dynamic range; sdr until it is known"},
                  dynamic_range_type(), &SystemValues::detected_range, Access::read_only);
  }

  Settings<SystemValues> settings;

 private:
  Owned<GstCaps> transform_caps(GstPadDirection direction, GstCaps* caps, GstCaps* filter) override;
  bool accepts_input(GstCaps* input) override;
  bool handle_query(GstQuery* query) override {
    const System* system = system_of(settings.get().system);
    return system != nullptr && answer_segments_query(query, system->scan == Scan::segmented);
  }
  void load_settings() override { values_ = settings.get(); }
  bool can_load_settings_now() override;
  void check_input(const VideoCaps& in) override { identify(in, scan_of(in), values_); }
  Owned<GstCaps> choose_output(const VideoCaps& in, GstCaps* candidates) override;
  Mode configure(const VideoCaps& in, const VideoCaps& out) override;
  void handle_buffer(Owned<GstBuffer>& buffer) override;
  void stop() override { announce({}); }

  void warn_of_mismatch(const SystemValues& values, GstCaps* offered);
  void announce(const SystemMatch& match);

  SystemValues values_;
  std::optional<StreamScan> identified_;  // This is the scan for which the system was last found.
  SystemMatch announced_;
};

Owned<GstCaps> ItuSystem::transform_caps(GstPadDirection direction, GstCaps* caps,
                                         GstCaps* filter) {
  const SystemValues values = settings.get();
  const bool upstream = direction == GST_PAD_SRC;
  // A tag may be rewritten to another of the same meaning, so the two sides may differ in it.
  Owned<GstCaps> untagged = without_fields(caps, {"colorimetry", "chroma-site"});
  Owned<GstCaps> result{gst_caps_intersect_full(
      upstream ? caps : untagged.get(), allowed_caps(values).get(), GST_CAPS_INTERSECT_FIRST)};
  if (upstream) result = without_fields(result.get(), {kSegmentedField});
  // Both directions need the order, because GstBaseTransform puts downstream's answer first.
  result = sorted_for_mixer(std::move(result), transform()->sinkpad);
  // With system=auto, a stream that fits no system must be let in, so that an error can say why.
  const bool has_common_caps =
      upstream && filter != nullptr && gst_caps_can_intersect(result.get(), filter);
  if (upstream && filter != nullptr && !has_common_caps) warn_of_mismatch(values, filter);
  if (values.system == SystemChoice::automatic && !has_common_caps) {
    if (upstream && filter != nullptr) {
      const Owned<GstCaps> modes = allowed_in_other_modes(values);
      Owned<GstCaps> other{gst_caps_intersect_full(caps, modes.get(), GST_CAPS_INTERSECT_FIRST)};
      if (gst_caps_can_intersect(other.get(), filter)) return other;
    }
    gst_caps_append(result.get(), untagged.release());
  } else if (const Owned<GstCaps> current{gst_pad_get_current_caps(transform()->srcpad)};
             current && !upstream && gst_caps_can_intersect(untagged.get(), current.get())) {
    // After the property changes, the old system still passes until upstream has switched.
    result.reset(gst_caps_merge(result.release(), gst_caps_ref(current.get())));
  } else if (!upstream && gst_caps_is_empty(result.get())) {
    warn_of_mismatch(values, caps);
    // PsF and interlace are not told apart until the caps event.
    result.reset(gst_caps_intersect(without_fields(untagged.get(), {kSegmentedField}).get(),
                                    allowed_caps(values).get()));
  }
  return result;
}

bool ItuSystem::accepts_input(GstCaps* input) {
  const SystemValues values = settings.get();
  if (values.system == SystemChoice::automatic ||
      gst_caps_can_intersect(input, allowed_input(values).get())) {
    return true;
  }
  try {
    const VideoCaps in{input};
    identify(in, scan_of(in), values);
    return true;
  } catch (const Error&) {
    warn_of_mismatch(values, input);
    return false;
  }
}

// An upstream that has no caps in common with us never sends any, so the pipeline would stop with
// no explanation. This is only a warning, because upstream may still offer other caps.
void ItuSystem::warn_of_mismatch(const SystemValues& values, GstCaps* offered) {
  const System* system = system_of(values.system);
  if (system == nullptr || gst_caps_get_size(offered) == 0 ||
      gst_caps_can_intersect(offered, allowed_input(values).get()))
    return;
  const std::vector<std::string> differences = conflicting_fields(
      gst_caps_get_structure(offered, 0), system_fields(*system, values.variant()).get());
  if (differences.empty()) return;
  warn(
      "Upstream offers no {}: {}. Add videoscale, videorate, deinterlace or ituconvert "
      "before this element, or change the system property.",
      name_of(*system, values.dynamic_range), joined(differences, "; "));
}

bool ItuSystem::can_load_settings_now() {
  const Owned<GstCaps> allowed = allowed_input(settings.get());
  if (gst_caps_can_intersect(input().caps(), allowed.get()) || accepts_input(input().caps()))
    return true;
  const Owned<GstCaps> possible{gst_pad_peer_query_caps(transform()->sinkpad, allowed.get())};
  return gst_caps_is_empty(possible.get());
}

Owned<GstCaps> ItuSystem::choose_output(const VideoCaps& in, GstCaps* candidates) {
  const SystemMatch match = identify(in, scan_of(in), values_);
  const Owned<GstStructure> system = system_fields(*match.system, match.variant);
  const bool keeps_its_scan = in.info().interlace_mode == GST_VIDEO_INTERLACE_MODE_MIXED;
  if (keeps_its_scan)
    gst_structure_remove_fields(system.get(), "field-order", kSegmentedField, nullptr);
  if (GST_VIDEO_INFO_IS_INTERLACED(&in.info()))
    gst_structure_remove_field(system.get(), "interlace-mode");

  Owned<GstCaps> out{gst_caps_copy(in.caps())};
  for (int i = 0; i < gst_structure_n_fields(system.get()); ++i) {
    const char* name = gst_structure_nth_field_name(system.get(), i);
    gst_caps_set_value(out.get(), name, gst_structure_get_value(system.get(), name));
  }
  Owned<GstCaps> common{gst_caps_intersect_full(out.get(), candidates, GST_CAPS_INTERSECT_FIRST)};
  if (!gst_caps_is_empty(common.get())) return Owned<GstCaps>{gst_caps_fixate(common.release())};
  throw Error{"Downstream does not take the caps of {}, '{}'. Add a converter after this element.",
              match.system->nick, take_string(gst_caps_to_string(out.get()))};
}

Filter::Mode ItuSystem::configure(const VideoCaps& in, const VideoCaps& out) {
  const StreamScan scan = scan_of(in);
  const SystemMatch match = identify(in, scan, values_);
  const ResolvedColour colour = in.resolved_colour();
  std::vector<std::string> assumed;
  const auto assume = [&](const char* field, bool missing) {
    if (missing && gst_structure_has_field(out.fields(), field))
      assumed.push_back(formatted("{}={}", field, field_text(out.fields(), field)));
  };
  assume("colorimetry", !colour.guesses.empty());
  assume("chroma-site", colour.guessed_site || colour.ignored_site);
  assume("field-order", scan.scan != Scan::progressive && !scan.order);
  assume("pixel-aspect-ratio",
         in.info().par_n * gint64{out.info().par_d} != out.info().par_n * gint64{in.info().par_d});
  if (!assumed.empty()) {
    inform(
        "The input's tags do not settle everything, so the system's own are assumed: {}. "
        "Tag the caps upstream if that is wrong.",
        joined(assumed, ", "));
  }
  identified_.reset();
  if (scan.scan) {
    identified_ = scan;
    announce(match);
  }
  return Mode::pass_through;
}

void ItuSystem::handle_buffer(Owned<GstBuffer>& buffer) {
  const StreamScan scan = scan_of(input(), buffer.get());
  if (scan == identified_) return;
  announce(identify(input(), scan, values_));
  identified_ = scan;
}

void ItuSystem::announce(const SystemMatch& match) {
  if (match.system == announced_.system && match.variant == announced_.variant) return;
  announced_ = match;
  settings.change([&](SystemValues& values) {
    values.detected = match.system != nullptr ? choice_of(*match.system) : SystemChoice::automatic;
    values.detected_range = match.variant.dynamic_range;
  });
  g_object_notify(G_OBJECT(gst()), "detected-dynamic-range");
  g_object_notify(G_OBJECT(gst()), "detected-system");
  if (match.system == nullptr) return;
  post("itusystem", {{"system", std::string{match.system->nick}},
                     {"aspect", std::string{nick_of(match.variant.aspect)}},
                     {"dynamic-range", std::string{nick_of(match.variant.dynamic_range)}},
                     {"recommendation", std::string{match.system->recommendation}}});
}

}  // namespace

bool register_itusystem(GstPlugin* plugin) { return Registration<ItuSystem>::add_to(plugin); }

}  // namespace itu
