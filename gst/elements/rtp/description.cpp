#include "elements/rtp/description.hpp"

#include <cmath>

#include "elements/caps/system_caps.hpp"
#include "elements/caps/timing.hpp"
#include "engine/base/error.hpp"
#include "engine/standard/systems.hpp"

namespace itu::rtp {
namespace {

constexpr int kLargestRate = 1000;

std::string upper_case(const std::string& text) {
  return take_string(g_ascii_strup(text.c_str(), -1));
}

Owned<GstCaps> caps_of_formats(bool only_sent) {
  std::vector<GstVideoFormat> formats;
  for (const GroupFormat& groups : group_formats()) {
    for (const GstVideoFormat format : groups.formats) {
      if (format != GST_VIDEO_FORMAT_UNKNOWN && (groups.is_sent || !only_sent) &&
          std::ranges::count(formats, format) == 0)
        formats.push_back(format);
    }
  }
  const Owned<GstCaps> caps{gst_video_make_raw_caps(formats.data(), formats.size())};
  return Owned<GstCaps>{
      gst_caps_intersect_full(caps.get(), system_memory_caps().get(), GST_CAPS_INTERSECT_FIRST)};
}

// The values of the parameters colorimetry, TCS and RANGE. Any may be empty.
struct ColourNames {
  std::string colorimetry;
  std::string transfer;
  std::string range;

  static ColourNames of(const Colorimetry& colour) {
    const DynamicRange dynamic_range = dynamic_range_of(colour.transfer);
    const bool is_601 = colour.matrix == Matrix::bt601 || colour.primaries == Primaries::line625 ||
                        colour.primaries == Primaries::line525;
    return {colour.primaries == Primaries::bt2020
                ? (dynamic_range == DynamicRange::sdr ? "BT2020" : "BT2100")
            : is_601 && colour.matrix != Matrix::bt709 ? "BT601"
            : colour.primaries == Primaries::bt709     ? "BT709"
                                                       : "UNSPECIFIED",
            colour.transfer == Transfer::linear ? "LINEAR" : name_of(dynamic_range),
            colour.range == Range::full ? "FULL" : "NARROW"};
  }

  [[nodiscard]] Colorimetry meaning(Size size) const {
    // RFC 4175 writes BT601-5 and BT709-2.
    std::string name = colorimetry.substr(0, colorimetry.find('-'));
    std::erase(name, '.');
    Colorimetry colour;
    if (name == "BT601") colour = is_625_line(size) ? kBt601Line625 : kBt601Line525;
    if (name == "BT709") colour = kBt709;
    if (name == "BT2020" || name == "BT2100") colour = kBt2020;
    // GStreamer's rtpvrawpay writes this name for every colour that it does not know.
    if (name == "SMPTE240M" && size.height == 1035)
      colour = {Range::limited, Matrix::smpte240m, Transfer::smpte240m, Primaries::smpte240m};
    if (!transfer.empty() && transfer != "SDR") {
      colour.transfer = transfer == "PQ"       ? Transfer::pq
                        : transfer == "HLG"    ? Transfer::hlg
                        : transfer == "LINEAR" ? Transfer::linear
                                               : Transfer::unknown;
    }
    if (!range.empty()) colour.range = range.starts_with("FULL") ? Range::full : Range::limited;
    return colour;
  }
};

ChromaSite usual_site(const Colorimetry& colour) {
  return colour.primaries == Primaries::bt2020 ? kTopLeft : ChromaSite{};
}

class ParameterReader {
 public:
  explicit ParameterReader(const GstStructure* fields) : fields_{fields} {}

  // The text is empty if the parameter is missing.
  [[nodiscard]] std::string text(const char* name) const {
    if (!gst_structure_has_field(fields_, name)) return "";
    const char* string = gst_structure_get_string(fields_, name);
    const Owned<gchar> copy{
        g_strdup(string != nullptr ? string : field_text(fields_, name).c_str())};
    return std::string{g_strstrip(g_strdelimit(copy.get(), "\"", ' '))}.substr(0, 80);
  }
  [[nodiscard]] std::string required(const char* name) const {
    if (std::string found = text(name); !found.empty()) return found;
    throw Error{
        "The stream's description has no {}. Set sdp or sdp-location to the sender's whole SDP.",
        name};
  }
  [[nodiscard]] bool is_set(const char* name) const {
    const std::string value = upper_case(text(name));
    return gst_structure_has_field(fields_, name) && value != "0" && value != "FALSE";
  }
  [[nodiscard]] int dimension(const char* name) const {
    const std::string given = required(name);
    const std::optional<int> value = whole_number(given);
    if (value && *value <= kMaxDimension) return *value;
    throw Error{"The stream's {} is '{}'. It must be from 1 to {}.", name, given, kMaxDimension};
  }
  [[nodiscard]] std::optional<Rational> ratio(const char* name, char separator) const {
    const std::string given = text(name);
    if (given.empty()) return std::nullopt;
    const std::vector<std::string> parts = split(given, separator);
    const std::optional<int> above = whole_number(parts[0]);
    const std::optional<int> below = parts.size() == 1 ? 1 : whole_number(parts[1]);
    if (above && below && parts.size() <= 2) return Rational{*above, *below};
    throw Error{"The stream's {} is '{}'. It must be a whole number, or two with '{}' between.",
                name, given, separator};
  }
  [[nodiscard]] Rational frame_rate() const {
    const std::string exact = text("exactframerate");
    if (!exact.empty() && exact.find('.') == std::string::npos)
      return ratio("exactframerate", '/').value();
    // RFC 4566 gives a decimal number, such as 29.97.
    const double rounded =
        g_ascii_strtod((exact.empty() ? text("a-framerate") : exact).c_str(), nullptr);
    if (!(rounded >= 1 && rounded <= kLargestRate)) return 0;
    const auto whole = static_cast<int>(std::lround(rounded));
    if (rounded == whole) return whole;
    return std::abs(rounded - static_cast<double>(over_1001(whole))) < 0.011 ? over_1001(whole) : 0;
  }

  static std::optional<int> whole_number(const std::string& text) {
    guint64 value = 0;
    if (!g_ascii_string_to_unsigned(text.c_str(), 10, 1, G_MAXINT, &value, nullptr))
      return std::nullopt;
    return static_cast<int>(value);
  }

 private:
  const GstStructure* fields_;
};

const GroupFormat& group_format_in(const ParameterReader& parameters) {
  const std::string sampling = parameters.required("sampling");
  const std::string depth = parameters.required("depth");
  if (const GroupFormat* groups =
          group_format_for(sampling, ParameterReader::whole_number(depth).value_or(0)))
    return *groups;
  throw Error{
      "The stream has sampling={} and depth={}, which cannot be received. Set the sender to "
      "YCbCr-4:2:2, YCbCr-4:4:4 or RGB, at 8, 10 or 12 bits.",
      sampling, depth};
}

}  // namespace

Owned<GstCaps> sendable_caps() { return caps_of_formats(true); }
Owned<GstCaps> receivable_caps() { return caps_of_formats(false); }

Owned<GstStructure> SentDescription::caps_fields() const {
  Owned<GstStructure> fields{gst_structure_new_empty("application/x-rtp")};
  for (const std::vector<Parameter>* list : {&format, &attributes}) {
    for (const auto& [name, value] : *list) {
      set_caps_field(fields.get(), take_string(g_ascii_strdown(name.c_str(), -1)).c_str(),
                     value.empty() ? "1" : value.c_str());
    }
  }
  return fields;
}

VideoStream stream_of(const VideoCaps& video) {
  const GroupFormat* groups = group_format_for(video.info().finfo->format);
  if (groups == nullptr || !video.is_in_system_memory() || Timing::of(video).is_alternate()) {
    throw Error{
        "ST 2110-20 needs whole frames of 4:2:2, 4:4:4 or RGB without alpha, in system memory, and "
        "this is {}. Put ituconform or ituconvert before this element.",
        video.layout().info().name};
  }
  const StreamScan scan = scan_of(video);
  if (!scan.scan || video.frame_rate() < 1 || video.frame_rate() > kLargestRate) {
    throw Error{
        "ST 2110-20 needs one scan and a steady rate of 1 to {} frames/s, and this video is {} at "
        "{}. Put ituconform or ituframesync before this element.",
        kLargestRate, gst_video_interlace_mode_to_string(video.info().interlace_mode),
        rate_text(video.frame_rate())};
  }
  return {groups, video.frame_size(), video.frame_rate(), *scan.scan,
          scan.scan == Scan::progressive
              ? FieldOrder::top_first
              : scan.order.value_or(usual_field_order(video.frame_size()))};
}

SentDescription describe(const VideoCaps& video, PackingMode mode, int packet_limit) {
  const VideoStream stream = stream_of(video);
  const Encoding encoding = video.resolved_colour().encoding;
  const ColourNames names = ColourNames::of(encoding.colorimetry);
  const Rational& rate = stream.frame_rate;
  const Rational aspect = video.pixel_aspect();
  SentDescription result{
      {{"sampling", std::string{stream.groups->sampling}},
       {"width", std::to_string(stream.size.width)},
       {"height", std::to_string(stream.size.height)},
       {"exactframerate", rate.den() == 1 ? formatted("{}", rate.num()) : rate_text(rate)},
       {"depth", std::to_string(stream.groups->depth)},
       {"TCS", names.transfer},
       {"colorimetry", names.colorimetry},
       {"RANGE", names.range},
       {"PM", mode == PackingMode::block ? "2110BPM" : "2110GPM"},
       {"SSN", "ST2110-20:2017"},
       {"TP", "2110TPW"}},
      {}};
  if (aspect > 0 && gst_structure_has_field(video.fields(), "pixel-aspect-ratio"))
    result.format.push_back({"PAR", formatted("{}:{}", aspect.num(), aspect.den())});
  if (mode == PackingMode::general && packet_limit > kStandardPacketBytes)
    result.format.push_back({"MAXUDP", std::to_string(packet_limit + 8)});
  // FFmpeg loses the parameter that follows a bare name, so these are last.
  if (stream.scan != Scan::progressive) result.format.push_back({"interlace"});
  if (stream.scan == Scan::segmented) result.format.push_back({"segmented"});

  if (stream.field_order == FieldOrder::bottom_first)
    result.attributes.push_back({"x-field-order", field_order_name(stream.field_order)});
  Colorimetry understood = names.meaning(stream.size);
  if (encoding.layout.model() == ColourModel::rgb) understood.matrix = Matrix::rgb;
  if (understood != encoding.colorimetry)
    result.attributes.push_back(
        {"x-colorimetry", colorimetry_field(encoding.colorimetry, stream.size)});
  if (encoding.grid(1) != Encoding{encoding.layout, {}, {}}.grid(1))
    result.attributes.push_back({"x-chroma-site", chroma_site_field(encoding.site)});
  return result;
}

ReceivedDescription ReceivedDescription::from_caps(const GstStructure* fields) {
  const ParameterReader parameters{fields};
  ReceivedDescription result;
  VideoStream& stream = result.stream;
  stream = {&group_format_in(parameters),
            {parameters.dimension("width"), parameters.dimension("height")},
            parameters.frame_rate(),
            parameters.is_set("segmented")   ? Scan::segmented
            : parameters.is_set("interlace") ? Scan::interlaced
                                             : Scan::progressive};
  if (stream.frame_rate != 0 && (stream.frame_rate < 1 || stream.frame_rate > kLargestRate))
    throw Error{"The stream's exactframerate is {}. It must be from 1 to {}.",
                rate_text(stream.frame_rate), kLargestRate};
  if (stream.fields() == 2 && (stream.groups->pixels.height > 1 || stream.size.height < 2))
    throw Error{"Interlaced {} of {} rows cannot be received. Set the sender to YCbCr-4:2:2.",
                stream.groups->sampling, stream.size.height};
  if (stream.fields() == 2 &&
      parameters.text("x-field-order") == field_order_name(FieldOrder::bottom_first))
    stream.field_order = FieldOrder::bottom_first;
  if (int type = 0; gst_structure_get_int(fields, "payload", &type)) result.payload_type = type;

  // The standard's default is square pixels. But equipment also leaves PAR out in standard
  // definition, where the pixels never are square, and the shape is then left open.
  const bool has_no_square_system = std::ranges::any_of(kSystems, [&](const System& system) {
    return system.size == stream.size && system.wide_pixel_aspect != 1;
  });
  result.pixel_aspect = parameters.ratio("par", ':');
  if (!result.pixel_aspect && !has_no_square_system) result.pixel_aspect = 1;

  const std::string own_colour = parameters.text("x-colorimetry");
  const std::string own_site = parameters.text("x-chroma-site");
  result.colour = parse_colour_tags(own_colour.empty() ? nullptr : own_colour.c_str(),
                                    own_site.empty() ? nullptr : own_site.c_str());
  if (own_colour.empty()) {
    ColourNames names{upper_case(parameters.text("colorimetry")),
                      upper_case(parameters.text("tcs")), upper_case(parameters.text("range"))};
    if (names.range.empty() && !parameters.text("ssn").empty()) names.range = "NARROW";
    result.colour.colorimetry = names.meaning(stream.size);
  }
  return result;
}

ResolvedColour ReceivedDescription::resolved_colour() const {
  ResolvedColour resolved =
      resolve_colour(PixelLayout{stream.groups->formats[0]}, stream.size, colour, {});
  if (colour.site == GST_VIDEO_CHROMA_SITE_UNKNOWN)
    resolved.encoding.site = usual_site(resolved.encoding.colorimetry);
  return resolved;
}

Owned<GstCaps> ReceivedDescription::video_caps(const Rational& frame_rate) const {
  const Encoding encoding = resolved_colour().encoding;
  Owned<GstCaps> model{gst_caps_new_simple("video/x-raw", "width", G_TYPE_INT, stream.size.width,
                                           "height", G_TYPE_INT, stream.size.height, nullptr)};
  GstStructure* fields = gst_caps_get_structure(model.get(), 0);
  set_caps_field(fields, "colorimetry",
                 colorimetry_field(encoding.colorimetry, stream.size).c_str());
  if (encoding.layout.chroma_subsampling() != Subsampling{})
    set_caps_field(fields, "chroma-site", chroma_site_field(encoding.site).c_str());
  if (pixel_aspect) set_caps_field(fields, "pixel-aspect-ratio", *pixel_aspect);
  Timing timing = stream.fields() == 1 ? Timing{frame_rate}
                                       : Timing::interlaced(frame_rate, stream.field_order);
  timing.is_segmented = stream.scan == Scan::segmented;
  model = timing.applied_to(model.get());

  Owned<GstCaps> caps{gst_caps_new_empty()};
  for (const GstVideoFormat format : stream.groups->formats) {
    if (format == GST_VIDEO_FORMAT_UNKNOWN) break;
    GstStructure* one = gst_structure_copy(gst_caps_get_structure(model.get(), 0));
    set_caps_field(one, "format", gst_video_format_to_string(format));
    gst_caps_append_structure(caps.get(), one);
  }
  return caps;
}

}  // namespace itu::rtp
