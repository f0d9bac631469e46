#include "elements/caps/system_caps.hpp"

#include <cmath>
#include <tuple>

#include "engine/base/text.hpp"
#include "engine/standard/systems.hpp"

namespace itu {
namespace {

void note_difference(std::vector<std::string>& found, const char* field, const auto& has,
                     const auto& wanted) {
  found.push_back(formatted("{} is {}, not {}", field, has, wanted));
}

void compare_scan(std::vector<std::string>& found, const VideoCaps& caps, const StreamScan& stream,
                  const System& system) {
  const bool two_fields = system.scan != Scan::progressive;
  if (stream.scan && (stream.scan != Scan::progressive) != two_fields) {
    std::string mode = gst_video_interlace_mode_to_string(caps.info().interlace_mode);
    if (mode == "mixed")
      mode += two_fields ? " with progressive buffers" : " with interlaced buffers";
    note_difference(found, "interlace-mode", mode, two_fields ? "interleaved" : "progressive");
  } else if ((stream.scan == Scan::segmented) != (system.scan == Scan::segmented)) {
    note_difference(found, kSegmentedField, stream.scan == Scan::segmented,
                    system.scan == Scan::segmented);
  }
  if (two_fields && stream.order && stream.order != system.field_order) {
    note_difference(found, "field-order", field_order_name(*stream.order),
                    field_order_name(system.field_order));
  }
}

void compare_colour(std::vector<std::string>& found, const VideoCaps& caps, const System& system) {
  const PixelLayout layout = caps.layout();
  Colorimetry has = stated_colorimetry(caps.tags(), caps.frame_size()).or_else(system.colorimetry);
  if (layout.model() != ColourModel::ycbcr) has.matrix = system.colorimetry.matrix;
  // Several transfer tags name the same camera curve, and we accept each of them.
  if (curve_of(has.transfer, LightReference::scene) == kCameraCurve)
    has.transfer = system.colorimetry.transfer;
  if (has != system.colorimetry) {
    note_difference(found, "colorimetry", gst_structure_get_string(caps.fields(), "colorimetry"),
                    colorimetry_field(system.colorimetry, system.size));
  }
  const Encoding tagged = caps.resolved_colour().encoding;
  if (tagged.grid(1) != Encoding{layout, {}, ChromaSite{}}.grid(1)) {
    note_difference(found, "chroma-site", gst_structure_get_string(caps.fields(), "chroma-site"),
                    chroma_site_field({}));
  }
}

// The size counts most, then the number of differences, then the scan, and then the frame rate.
auto distance(const VideoCaps& caps, const StreamScan& scan, const SystemMatch& match) {
  const GstVideoInfo& info = caps.info();
  const Size size = match.system->size;
  const double rate = static_cast<double>(info.fps_n) / std::max(info.fps_d, 1);
  return std::tuple{std::abs(size.width - info.width) + std::abs(size.height - info.height),
                    match.differences.size(), scan.scan != match.system->scan,
                    std::abs(static_cast<double>(match.system->frame_rate) - rate)};
}

}  // namespace

const char* field_order_name(FieldOrder order) {
  return order == FieldOrder::top_first ? "top-field-first" : "bottom-field-first";
}

Owned<GstStructure> system_fields(const System& system, Aspect aspect) {
  const bool two_fields = system.scan != Scan::progressive;
  GstStructure* fields = gst_structure_new("video/x-raw", "width", G_TYPE_INT, system.size.width,
                                           "height", G_TYPE_INT, system.size.height, nullptr);
  set_caps_field(fields, "framerate", system.frame_rate);
  set_caps_field(fields, "pixel-aspect-ratio", system.pixel_aspect(aspect));
  set_caps_field(fields, "interlace-mode", two_fields ? "interleaved" : "progressive");
  set_caps_field(fields, "colorimetry", colorimetry_field(system.colorimetry, system.size).c_str());
  set_caps_field(fields, "chroma-site", chroma_site_field({}).c_str());
  if (two_fields) {
    set_caps_field(fields, "field-order", field_order_name(system.field_order));
    set_caps_field(fields, kSegmentedField, system.scan == Scan::segmented);
  }
  return Owned<GstStructure>{fields};
}

Owned<GstCaps> system_caps(const System& system, Aspect aspect) {
  return Owned<GstCaps>{gst_caps_new_full(system_fields(system, aspect).release(), nullptr)};
}

StreamScan scan_of(const VideoCaps& caps) {
  const GstVideoInfo& info = caps.info();
  if (!GST_VIDEO_INFO_IS_INTERLACED(&info)) return {Scan::progressive, {}};
  StreamScan stream;
  if (caps.is_segmented()) {
    stream.scan = Scan::segmented;
  } else if (info.interlace_mode != GST_VIDEO_INTERLACE_MODE_MIXED) {
    stream.scan = Scan::interlaced;
  }
  const char* order = gst_structure_get_string(caps.fields(), "field-order");
  for (const FieldOrder known : {FieldOrder::top_first, FieldOrder::bottom_first}) {
    if (g_strcmp0(order, field_order_name(known)) == 0) stream.order = known;
  }
  return stream;
}

StreamScan scan_of(const VideoCaps& caps, GstBuffer* buffer) {
  const StreamScan stream = scan_of(caps);
  if (stream.scan) return stream;
  if (!GST_BUFFER_FLAG_IS_SET(buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED))
    return {Scan::progressive, {}};
  const bool top_first = GST_BUFFER_FLAG_IS_SET(buffer, GST_VIDEO_BUFFER_FLAG_TFF);
  return {Scan::interlaced,
          stream.order.value_or(top_first ? FieldOrder::top_first : FieldOrder::bottom_first)};
}

SystemMatch compare_with_system(const VideoCaps& caps, const StreamScan& scan, const System& system,
                                Aspect aspect) {
  const GstVideoInfo& info = caps.info();
  std::vector<std::string> found;
  const auto check = [&](const char* field, const auto& has, const auto& wanted) {
    if (has != wanted) note_difference(found, field, has, wanted);
  };
  check("width", info.width, system.size.width);
  check("height", info.height, system.size.height);
  check("framerate", rate_text(caps.frame_rate()), rate_text(system.frame_rate));
  if (gst_structure_has_field(caps.fields(), "pixel-aspect-ratio")) {
    check("pixel-aspect-ratio", rate_text(caps.pixel_aspect()),
          rate_text(system.pixel_aspect(aspect)));
  }
  compare_scan(found, caps, scan, system);
  compare_colour(found, caps, system);
  return {&system, system.four_by_three_pixel_aspect ? aspect : Aspect::wide, std::move(found)};
}

SystemMatch nearest_system(const VideoCaps& caps, const StreamScan& scan, Aspect preferred) {
  SystemMatch best = compare_with_system(caps, scan, kSystems[0], preferred);
  for (const Aspect aspect :
       {preferred, preferred == Aspect::wide ? Aspect::four_by_three : Aspect::wide}) {
    for (const System& system : kSystems) {
      SystemMatch match = compare_with_system(caps, scan, system, aspect);
      if (distance(caps, scan, match) < distance(caps, scan, best)) best = std::move(match);
    }
  }
  return best;
}

}  // namespace itu
