#include "elements/caps/signal_caps.hpp"

#include "elements/caps/system_caps.hpp"
#include "engine/base/error.hpp"
#include "engine/base/no_destroy.hpp"
#include "engine/cadence/weave.hpp"
#include "engine/standard/systems.hpp"

namespace itu {
namespace {

std::vector<std::string_view> system_nicks(bool with_companions) {
  std::vector<std::string_view> nicks;
  for (const System& system : kSystems) {
    if (with_companions || system.raster) nicks.push_back(system.nick);
  }
  return nicks;
}

}  // namespace

bool is_interface_layout(const PixelLayout& layout) {
  return layout.model() == ColourModel::ycbcr && layout.chroma_subsampling() == Subsampling{2, 1} &&
         layout.depth(0) <= 10 && !layout.has(kAlpha) && has_plain_rows(layout.info());
}

Owned<GstCaps> interface_caps(const System* system, SystemVariant variant) {
  static const std::vector<GstVideoFormat>& formats = no_destroy([] {
    std::vector all{GST_VIDEO_FORMAT_I422_10LE, GST_VIDEO_FORMAT_v210};
    guint count = 0;
    const GstVideoFormat* raw = gst_video_formats_raw(&count);
    for (const GstVideoFormat format : std::span{raw, count}) {
      if (is_interface_layout(PixelLayout{format}) && std::ranges::count(all, format) == 0)
        all.push_back(format);
    }
    return all;
  }());
  Owned<GstCaps> caps{gst_video_make_raw_caps(formats.data(), formats.size())};
  if (system == nullptr) return caps;
  return Owned<GstCaps>{gst_caps_intersect(caps.get(), system_caps(*system, variant).get())};
}

std::string caps_list_field(const char* field, std::span<const std::string_view> names) {
  return formatted(",{}=(string){{{}}}", field, joined(names, ","));
}

Owned<GstCaps> signal_caps(const char* type, const System* system, const std::string& more) {
  const std::string fields =
      system == nullptr
          ? caps_list_field("system", system_nicks(false)) + ",framerate=[24000/1001,60/1]"
          : formatted(",system=(string){},framerate={}", system->nick,
                      rate_text(system->frame_rate));
  return caps_from_string(type + fields + more);
}

std::optional<std::size_t> index_of_field_value(GstCaps* caps, const char* field,
                                                std::span<const std::string_view> names) {
  const GstStructure* fields = caps != nullptr ? gst_caps_get_structure(caps, 0) : nullptr;
  if (fields == nullptr || !gst_structure_has_field(fields, field)) return std::nullopt;
  const std::string value = field_text(fields, field);
  const auto found = std::ranges::find(names, value);
  if (found != names.end()) return found - names.begin();
  throw Error{"The caps' {} is '{}'. Use one of: {}.", field, value, joined(names, ", ")};
}

const System* system_from_signal_caps(GstCaps* caps) {
  const std::optional<std::size_t> index = index_of_field_value(caps, "system", system_nicks(true));
  if (!index) return nullptr;
  require_raster(kSystems.at(*index));
  return &kSystems.at(*index);
}

void require_raster(const System& system) {
  if (system.raster) return;
  if (system.is_uhd())
    throw Error{
        "{} has no raster or analogue form here. Use ituconform to make another system, such as "
        "1080p50.",
        system.nick};
  throw Error{
      "{} is interlaced standard definition of {}, whose raster and sync are not implemented. Use "
      "ituconform to make another system, such as 576p50 or 483p59.94.",
      system.nick, system.recommendation};
}

}  // namespace itu
