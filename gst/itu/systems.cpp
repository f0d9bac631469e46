#include <gst/itu/systems.h>

#include "elements/caps/system_caps.hpp"
#include "engine/base/error.hpp"
#include "engine/standard/frame_time.hpp"
#include "engine/standard/systems.hpp"
#include "itu/catch_error.hpp"

namespace {

using namespace itu;

constexpr GstItuSystemInfo info_of(const System& system) {
  const GstItuScan fields = system.field_order == FieldOrder::top_first
                                ? GST_ITU_SCAN_TOP_FIELD_FIRST
                                : GST_ITU_SCAN_BOTTOM_FIELD_FIRST;
  // The string views in kSystems cover whole literals, so data() ends in a zero.
  return {system.nick.data(),
          system.recommendation.data(),
          !system.raster,
          system.size.width,
          system.size.height,
          system.sampling.total_samples,
          system.sampling.total_lines,
          static_cast<gint>(system.sampling.active_start.num()),
          static_cast<gint>(system.frame_rate.num()),
          static_cast<gint>(system.frame_rate.den()),
          static_cast<gdouble>(system.sampling_rate()),
          system.scan == Scan::interlaced  ? fields
          : system.scan == Scan::segmented ? GST_ITU_SCAN_SEGMENTED
                                           : GST_ITU_SCAN_PROGRESSIVE};
}

constexpr auto kInfos = [] {
  std::array<GstItuSystemInfo, kSystems.size()> infos{};
  std::ranges::transform(kSystems, infos.begin(), info_of);
  return infos;
}();

// The system is found by its nick, because a language binding may pass a copy of the info.
const System* find_system_of(const GstItuSystemInfo* info) {
  const GstItuSystemInfo* found = info != nullptr ? gst_itu_system_find(info->nick) : nullptr;
  return found != nullptr ? &kSystems.at(found - kInfos.data()) : nullptr;
}

}  // namespace

// The type is boxed, so that a language binding works on its own copy and cannot change the table.
GType gst_itu_system_info_get_type(void) {
  static const GType type = g_boxed_type_register_static(
      "GstItuSystemInfo", [](gpointer info) { return g_memdup2(info, sizeof(GstItuSystemInfo)); },
      g_free);
  return type;
}

guint gst_itu_system_count(void) { return kInfos.size(); }

const GstItuSystemInfo* gst_itu_system_get(guint index) {
  return index < kInfos.size() ? &kInfos.at(index) : nullptr;
}

const GstItuSystemInfo* gst_itu_system_find(const gchar* nick) {
  const auto* found = std::ranges::find_if(
      kInfos, [nick](const GstItuSystemInfo& info) { return g_strcmp0(info.nick, nick) == 0; });
  return found != kInfos.end() ? found : nullptr;
}

const GstItuSystemInfo* gst_itu_system_from_caps(GstCaps* caps, GstItuShape* shape,
                                                 GError** error) {
  g_return_val_if_fail(GST_IS_CAPS(caps), nullptr);
  return catch_error(error, [&] {
    if (!gst_caps_is_fixed(caps)) throw Error{"The caps are not fixed. Give each field one value."};
    const Owned<GstCaps> whole{gst_caps_copy(caps)};
    if (!gst_structure_has_field(gst_caps_get_structure(caps, 0), "format"))
      gst_caps_set_simple(whole.get(), "format", G_TYPE_STRING, "I422_10LE", nullptr);
    const VideoCaps video{whole.get()};
    const SystemMatch match = nearest_system(video, scan_of(video));
    if (!match.differences.empty()) {
      throw Error{"The caps fit no system, and are nearest to {}: {}.", match.system->nick,
                  joined(match.differences, "; ")};
    }
    if (shape != nullptr)
      *shape = match.variant.aspect == Aspect::wide ? GST_ITU_SHAPE_WIDE : GST_ITU_SHAPE_NARROW;
    return &kInfos.at(match.system - kSystems.data());
  });
}

GstCaps* gst_itu_system_info_to_caps(const GstItuSystemInfo* system, GstItuShape shape) {
  const System* found = find_system_of(system);
  g_return_val_if_fail(found != nullptr, nullptr);
  return catch_error(nullptr, [&] {
    return system_caps(*found, {shape == GST_ITU_SHAPE_WIDE ? Aspect::wide : Aspect::four_by_three})
        .release();
  });
}

GstClockTime gst_itu_system_info_frame_time(const GstItuSystemInfo* system, guint64 frame) {
  const System* found = find_system_of(system);
  g_return_val_if_fail(found != nullptr, GST_CLOCK_TIME_NONE);
  const auto time = [&] {
    return std::optional<GstClockTime>{
        Timeline{found->frame_rate}.time_of(std::min<guint64>(frame, INT64_MAX))};
  };
  return catch_error(nullptr, time).value_or(GST_CLOCK_TIME_NONE);
}
