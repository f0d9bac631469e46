#include "elements/caps/system_caps.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "engine/base/error.hpp"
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

void compare_colour(std::vector<std::string>& found, const VideoCaps& caps, const System& system,
                    DynamicRange range) {
  const PixelLayout layout = caps.layout();
  const Colorimetry wanted = colorimetry_of(range, system.colorimetry);
  // Video is never taken for BT.2020 or HDR unless it says so.
  const Colorimetry stated = stated_colorimetry(caps.tags(), caps.frame_size());
  Colorimetry has = stated.or_else(wanted.primaries == Primaries::bt2020 ? kBt709 : wanted);
  if (layout.model() != ColourModel::ycbcr) has.matrix = wanted.matrix;
  // Several transfer tags name the same camera curve, and we accept each of them.
  const bool is_camera_curve = curve_of(has.transfer, LightReference::scene) == kCameraCurve ||
                               (system.is_uhd() && has.transfer == Transfer::bt2020_12);
  if (is_camera_curve) has.transfer = system.colorimetry.transfer;
  if (has != wanted) {
    note_difference(found, "colorimetry",
                    stated != Colorimetry{} ? field_text(caps.fields(), "colorimetry")
                                            : "bt709 (a guess, for want of a tag)",
                    colorimetry_field(wanted, system.size));
  }
  const ResolvedColour tagged = caps.resolved_colour();
  if (!tagged.guessed_site &&
      tagged.encoding.grid(1) != Encoding{layout, {}, system.chroma_site(range)}.grid(1)) {
    note_difference(found, "chroma-site", gst_structure_get_string(caps.fields(), "chroma-site"),
                    chroma_site_field(system.chroma_site(range)));
  }
}

// The size counts most, then the number of differences, then the dynamic range and the scan, and
// then the frame rate.
auto distance(const VideoCaps& caps, const StreamScan& scan, const SystemMatch& match) {
  const GstVideoInfo& info = caps.info();
  const Size size = match.system->size;
  const double rate = static_cast<double>(info.fps_n) / std::max(info.fps_d, 1);
  return std::tuple{
      std::abs(size.width - info.width) + std::abs(size.height - info.height),
      match.differences.size(),
      match.variant.dynamic_range != dynamic_range_of(caps.tags().colorimetry.transfer),
      scan.scan != match.system->scan,
      std::abs(static_cast<double>(match.system->frame_rate) - rate)};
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

const char* field_order_name(FieldOrder order) {
  return order == FieldOrder::top_first ? "top-field-first" : "bottom-field-first";
}

Owned<GstStructure> system_fields(const System& system, SystemVariant variant) {
  const auto [aspect, range] = variant;
  const bool two_fields = system.scan != Scan::progressive;
  GstStructure* fields = gst_structure_new("video/x-raw", "width", G_TYPE_INT, system.size.width,
                                           "height", G_TYPE_INT, system.size.height, nullptr);
  set_caps_field(fields, "framerate", system.frame_rate);
  set_caps_field(fields, "pixel-aspect-ratio", system.pixel_aspect(aspect));
  set_caps_field(fields, "interlace-mode", two_fields ? "interleaved" : "progressive");
  set_caps_field(fields, "colorimetry",
                 colorimetry_field(colorimetry_of(range, system.colorimetry), system.size).c_str());
  set_caps_field(fields, "chroma-site", chroma_site_field(system.chroma_site(range)).c_str());
  if (two_fields) {
    set_caps_field(fields, "field-order", field_order_name(system.field_order));
    set_caps_field(fields, kSegmentedField, system.scan == Scan::segmented);
  }
  return Owned<GstStructure>{fields};
}

Owned<GstCaps> system_caps(const System& system, SystemVariant variant) {
  return Owned<GstCaps>{gst_caps_new_full(system_fields(system, variant).release(), nullptr)};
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
                                SystemVariant variant) {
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
          rate_text(system.pixel_aspect(variant.aspect)));
  }
  compare_scan(found, caps, scan, system);
  compare_colour(found, caps, system, variant.dynamic_range);
  if (!system.four_by_three_pixel_aspect) variant.aspect = Aspect::wide;
  return {&system, variant, std::move(found)};
}

SystemMatch nearest_system(const VideoCaps& caps, const StreamScan& scan, SystemVariant preferred) {
  SystemMatch best;
  for (const System& system : kSystems) {
    for (const SystemVariant variant : variants_of(system, preferred)) {
      SystemMatch match = compare_with_system(caps, scan, system, variant);
      if (best.system == nullptr || distance(caps, scan, match) < distance(caps, scan, best))
        best = std::move(match);
    }
  }
  return best;
}

bool suits_better(const System& one, const System& other, const VideoCaps& in) {
  return unsuitability(one, in) < unsuitability(other, in);
}

std::vector<SystemVariant> variants_of(const System& system, SystemVariant preferred) {
  std::vector<SystemVariant> variants{{}};
  if (system.four_by_three_pixel_aspect) variants.push_back({Aspect::four_by_three});
  for (const DynamicRange range : {DynamicRange::hlg, DynamicRange::pq}) {
    if (system.allows(range)) variants.push_back({Aspect::wide, range});
  }
  std::ranges::stable_sort(variants, {}, [&](SystemVariant one) {
    return std::pair{one.dynamic_range != preferred.dynamic_range, one.aspect != preferred.aspect};
  });
  return variants;
}

std::string name_of(const System& system, DynamicRange range) {
  return range == DynamicRange::sdr ? std::string{system.nick}
                                    : formatted("{} {}", system.nick, name_of(range));
}

void require_dynamic_range(const System& system, DynamicRange range) {
  if (system.allows(range)) return;
  throw Error{
      "{} has no {}. Choose a system of 1080, 2160 or 4320 lines, or the dynamic range sdr.",
      system.nick, name_of(range)};
}

}  // namespace itu
