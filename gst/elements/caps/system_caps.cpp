#include "elements/caps/system_caps.hpp"

#include <cmath>
#include <tuple>

#include "engine/base/error.hpp"
#include "engine/standard/systems.hpp"

namespace itu {
namespace {

std::string fraction(const Rational& value) {
  return formatted("{}/{}", static_cast<int>(value.num()), static_cast<int>(value.den()));
}

class Differences {
 public:
  template <class Has, class Wants>
  void add(const char* field, const Has& has, const Wants& wants) {
    list_.push_back(formatted("{} is {}, not {}", field, has, wants));
  }
  template <class T>
  void check(const char* field, const T& has, const T& wants) {
    if (has != wants) add(field, has, wants);
  }
  std::vector<std::string> take() { return std::move(list_); }

 private:
  std::vector<std::string> list_;
};

void compare_scan(Differences& found, const VideoCaps& caps, const StreamScan& stream,
                  const System& system) {
  const bool two_fields = system.scan != Scan::progressive;
  if (stream.scan && (stream.scan != Scan::progressive) != two_fields) {
    std::string mode = gst_video_interlace_mode_to_string(caps.info().interlace_mode);
    if (mode == "mixed")
      mode += two_fields ? " with progressive buffers" : " with interlaced buffers";
    found.add("interlace-mode", mode, two_fields ? "interleaved" : "progressive");
  } else if (stream.scan && stream.scan != system.scan) {
    const bool segmented = stream.scan == Scan::segmented;
    found.add(kSegmentedField, segmented ? "true" : "false", segmented ? "false" : "true");
  } else if (!stream.scan && system.scan == Scan::segmented) {
    found.add(kSegmentedField, "false", "true");
  }
  if (two_fields && stream.order && stream.order != system.field_order) {
    found.add("field-order", field_order_name(*stream.order), field_order_name(system.field_order));
  }
}

void compare_colour(Differences& found, const VideoCaps& caps, const System& system) {
  const PixelLayout layout = caps.layout();
  Colorimetry has = stated_colorimetry(caps.tags(), caps.frame_size()).or_else(system.colorimetry);
  if (layout.model() != ColourModel::ycbcr) has.matrix = system.colorimetry.matrix;
  // Several tags name the one camera curve.
  if (curve_of(has.transfer, LightReference::scene) == kCameraCurve)
    has.transfer = system.colorimetry.transfer;
  if (has != system.colorimetry) {
    found.add("colorimetry", gst_structure_get_string(caps.fields(), "colorimetry"),
              colorimetry_field(system.colorimetry, system.size));
  }
  const Encoding tagged = caps.read().encoding;
  if (tagged.grid(1) != Encoding{layout, {}, ChromaSite{}}.grid(1)) {
    found.add("chroma-site", gst_structure_get_string(caps.fields(), "chroma-site"),
              chroma_site_field({}));
  }
}

// Size counts most, then the number of differences, then the scan, then how far off the rate is.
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
  const Rational pixel = system.pixel_aspect(aspect);
  const bool two_fields = system.scan != Scan::progressive;
  // clang-format off
  Owned<GstStructure> fields{gst_structure_new("video/x-raw",
      "width", G_TYPE_INT, system.size.width,
      "height", G_TYPE_INT, system.size.height,
      "framerate", GST_TYPE_FRACTION, static_cast<int>(system.frame_rate.num()), static_cast<int>(system.frame_rate.den()),
      "pixel-aspect-ratio", GST_TYPE_FRACTION, static_cast<int>(pixel.num()), static_cast<int>(pixel.den()),
      "interlace-mode", G_TYPE_STRING, two_fields ? "interleaved" : "progressive",
      "colorimetry", G_TYPE_STRING, colorimetry_field(system.colorimetry, system.size).c_str(),
      "chroma-site", G_TYPE_STRING, chroma_site_field({}).c_str(),
      nullptr)};
  // clang-format on
  if (two_fields) {
    gst_structure_set(fields.get(), "field-order", G_TYPE_STRING,
                      field_order_name(system.field_order), kSegmentedField, G_TYPE_BOOLEAN,
                      static_cast<gboolean>(system.scan == Scan::segmented), nullptr);
  }
  return fields;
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
  Differences found;
  found.check("width", info.width, system.size.width);
  found.check("height", info.height, system.size.height);
  found.check("framerate", fraction(caps.frame_rate()), fraction(system.frame_rate));
  if (gst_structure_has_field(caps.fields(), "pixel-aspect-ratio")) {
    found.check("pixel-aspect-ratio", fraction(caps.pixel_aspect()),
                fraction(system.pixel_aspect(aspect)));
  }
  compare_scan(found, caps, scan, system);
  compare_colour(found, caps, system);
  return {&system, system.four_by_three_pixel_aspect ? aspect : Aspect::wide, found.take()};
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
