#include "file/read/video/picture_format.hpp"

#include <algorithm>
#include <array>

#include "elements/caps/colour_tags.hpp"
#include "elements/caps/system_caps.hpp"
#include "file/pixel_formats.hpp"

namespace itu::file {
namespace {

GstVideoFormat wide_format(const AVPixFmtDescriptor& samples, bool keeps_alpha,
                           bool keeps_subsampling) {
  if ((samples.flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL)) != 0)
    return GST_VIDEO_FORMAT_RGBA64_LE;
  if (samples.nb_components < 3)
    return keeps_alpha ? GST_VIDEO_FORMAT_RGBA64_LE : GST_VIDEO_FORMAT_GRAY16_LE;
  if (keeps_alpha) return GST_VIDEO_FORMAT_AYUV64;
  if (!keeps_subsampling || samples.log2_chroma_w != 1 || samples.log2_chroma_h > 1)
    return GST_VIDEO_FORMAT_Y444_16LE;
  return samples.log2_chroma_h == 1 ? GST_VIDEO_FORMAT_P016_LE : GST_VIDEO_FORMAT_v216;
}

Rect shown_part(Size decoded, const Stream& stream) {
  Rect shown{0, 0, decoded};
  // D-10 (IMX) codes the vertical blanking above its 576 or 486 lines.
  const bool is_imx = stream.codec->codec_id == AV_CODEC_ID_MPEG2VIDEO && decoded.width == 720;
  if (is_imx && decoded.height == 608) shown = {0, 32, {720, 576}};
  if (is_imx && decoded.height == 512) shown = {0, 26, {720, 486}};
  if (!stream.aperture) return shown;

  // The decoder has already removed the padding of its last blocks, so the sizes may differ a
  // little. An aperture for a picture of a quite different size is ignored.
  constexpr int kMaxPadding = 31;
  const auto [stored, part] = *stream.aperture;
  const auto fits = [](int stored_length, int start, int length, int whole) {
    return std::abs(stored_length - whole) <= kMaxPadding && length > 0 && start + length <= whole;
  };
  if (part.size == decoded || !fits(stored.width, part.x, part.size.width, decoded.width) ||
      !fits(stored.height, part.y, part.size.height, decoded.height)) {
    return shown;
  }
  // BT.601 has its picture in the middle 704 of 720 samples, and our elements know that. So an
  // aperture that only says this, or marks 480 of 486 lines, crops nothing.
  const auto is_525_line = [](int height) { return height >= 480 && height <= 486; };
  if (decoded.width != 720 || part.size.width < 700) return part;
  if (shown.size.height == 576 && part.size.height == 576) return shown;
  return is_525_line(shown.size.height) && is_525_line(part.size.height) ? shown : part;
}

// Returns the chroma site after rotation. Caps cannot state chroma at a block's far edge, where a
// mirror may put it, so that becomes "centred".
ChromaSite rotated_site(AVChromaLocation stored, const Orientation& orientation) {
  bool across = stored == AVCHROMA_LOC_LEFT || stored == AVCHROMA_LOC_TOPLEFT ||
                stored == AVCHROMA_LOC_BOTTOMLEFT;
  bool down = stored == AVCHROMA_LOC_TOPLEFT || stored == AVCHROMA_LOC_TOP;
  if (orientation.transposes) std::swap(across, down);
  return {across && !orientation.flips_horizontally ? Siting::cosited : Siting::centred,
          down && !orientation.flips_vertically ? Siting::cosited : Siting::centred};
}

Colorimetry colorimetry_of(const PictureTags& tags, const GstVideoFormatInfo& format) {
  Colorimetry colour{};
  if (tags.range) colour.range = tags.range == AVCOL_RANGE_JPEG ? Range::full : Range::limited;
  if (tags.transfer)
    colour.transfer = static_cast<Transfer>(gst_video_transfer_function_from_iso(*tags.transfer));
  if (tags.primaries)
    colour.primaries = static_cast<Primaries>(gst_video_color_primaries_from_iso(*tags.primaries));
  if (GST_VIDEO_FORMAT_INFO_IS_YUV(&format) && tags.matrix)
    colour.matrix = static_cast<Matrix>(gst_video_color_matrix_from_iso(*tags.matrix));
  if (GST_VIDEO_FORMAT_INFO_IS_RGB(&format) && colour != Colorimetry{}) colour.matrix = Matrix::rgb;
  return colour;
}

// No matrix decodes these, so any guess would give wrong colours.
void refuse_undecodable_colour(const PictureTags& tags) {
  if (tags.dolby_vision && tags.dolby_vision->base_layer == 0) {
    throw Error{
        "It is Dolby Vision profile {}, which has no HLG, HDR10 or SDR base layer. Export it as "
        "HLG, as HDR10 or as profile 8.",
        tags.dolby_vision->profile};
  }
  const AVColorSpace matrix = tags.matrix.value_or(AVCOL_SPC_UNSPECIFIED);
  const char* name = matrix == AVCOL_SPC_BT2020_CL || matrix == AVCOL_SPC_CHROMA_DERIVED_CL
                         ? "constant luminance"
                     : matrix == AVCOL_SPC_ICTCP ? "ICtCp"
                                                 : nullptr;
  if (name != nullptr)
    throw Error{
        "Its colour is coded as {} ({}), which GStreamer cannot state. Export it as Y'CbCr with "
        "non-constant luminance.",
        name, av_color_space_name(matrix)};
}

}  // namespace

PictureFormat PictureFormat::of(const AVFrame& frame, const Stream& stream, const PictureTags& tags,
                                AlphaMode alpha) {
  refuse_undecodable_colour(tags);
  PictureFormat picture;
  picture.decoded = static_cast<AVPixelFormat>(frame.format);
  picture.tags = tags;
  const AVPixFmtDescriptor& samples = *av_pix_fmt_desc_get(picture.decoded);
  constexpr int kMaxDepth = 16;
  if ((samples.flags & (AV_PIX_FMT_FLAG_FLOAT | AV_PIX_FMT_FLAG_BAYER)) != 0 ||
      samples.comp[0].depth > kMaxDepth || std::string_view{samples.name}.starts_with("xyz")) {
    throw Error{
        "Its samples are {}, which is not read. Export it as R'G'B' or Y'CbCr of up to 16 bits.",
        samples.name};
  }

  picture.stored = {frame.width, frame.height};
  Rect& shown = picture.shown = shown_part(picture.stored, stream);
  // A crop cannot start between two chroma samples, nor give 4:2:0 chroma to the other field.
  const bool has_fields = tags.scan.value_or(StatedScan::progressive) != StatedScan::progressive;
  shown.x -= shown.x % (1 << samples.log2_chroma_w);
  shown.y -= shown.y % (has_fields && samples.log2_chroma_h > 0 ? 4 : 1 << samples.log2_chroma_h);

  picture.is_composited = picture.has_alpha() && alpha == AlphaMode::over_black;
  const bool keeps_subsampling =
      !picture.is_composited &&
      (!picture.orientation().transposes || samples.log2_chroma_w == samples.log2_chroma_h);
  picture.format = same_layout(picture.decoded);
  picture.is_widened = picture.format == GST_VIDEO_FORMAT_UNKNOWN || !keeps_subsampling;
  if (picture.is_widened) {
    picture.format =
        wide_format(samples, picture.has_alpha() && !picture.is_composited, keeps_subsampling);
  }
  return picture;
}

bool PictureFormat::has_alpha() const {
  return (av_pix_fmt_desc_get(decoded)->flags & AV_PIX_FMT_FLAG_ALPHA) != 0;
}

Size PictureFormat::size() const {
  return orientation().transposes ? Size{shown.size.height, shown.size.width} : shown.size;
}

bool PictureFormat::swaps_fields() const {
  const int first_row = orientation().flips_vertically ? shown.y + shown.size.height - 1 : shown.y;
  return first_row % 2 == 1;
}

std::optional<FieldOrder> PictureFormat::field_order() const {
  if (!tags.scan || tags.scan == StatedScan::progressive || orientation().transposes)
    return std::nullopt;
  return (tags.scan == StatedScan::top_field_first) != swaps_fields() ? FieldOrder::top_first
                                                                      : FieldOrder::bottom_first;
}

Owned<GstCaps> PictureFormat::caps(const Rational& rate, bool is_mixed) const {
  const GstVideoFormatInfo& info = *gst_video_format_get_info(format);
  Owned<GstCaps> caps{gst_caps_new_simple("video/x-raw", "format", G_TYPE_STRING, info.name,
                                          "width", G_TYPE_INT, size().width, "height", G_TYPE_INT,
                                          size().height, nullptr)};
  const auto set_text = [&](const char* field, const std::optional<std::string>& value) {
    if (value) gst_caps_set_simple(caps.get(), field, G_TYPE_STRING, value->c_str(), nullptr);
  };
  const auto set_fraction = [&](const char* field, const Rational& value) {
    gst_caps_set_simple(caps.get(), field, GST_TYPE_FRACTION, to_av(value).num, to_av(value).den,
                        nullptr);
  };
  set_fraction("framerate", rate);
  if (tags.pixel_aspect) {
    set_fraction("pixel-aspect-ratio",
                 orientation().transposes ? 1 / *tags.pixel_aspect : *tags.pixel_aspect);
  }
  const std::optional<FieldOrder> order = field_order();
  set_text("interlace-mode", is_mixed ? "mixed" : order ? "interleaved" : "progressive");
  if (order && !is_mixed) set_text("field-order", field_order_name(*order));
  if (const Colorimetry colour = colorimetry_of(tags, info); colour != Colorimetry{})
    set_text("colorimetry", colorimetry_field(colour, size()));
  if (tags.chroma_site && GST_VIDEO_FORMAT_INFO_IS_YUV(&info) && info.w_sub[1] > 0) {
    ChromaSite site = rotated_site(*tags.chroma_site, orientation());
    // Without vertical subsampling there is no vertical site. "Centred" gives the usual name.
    if (info.h_sub[1] == 0) site.vertical = Siting::centred;
    set_text("chroma-site", chroma_site_field(site));
  }
  set_text("mastering-display-info", tags.mastering_display);
  set_text("content-light-level", tags.light_level);
  return caps;
}

void PictureFormat::report(Reporter& reporter) const {
  if (shown.size != stored) {
    reporter.report_info(
        formatted("The picture is cropped from {}x{} to the {}x{} that is meant to be seen.",
                  stored.width, stored.height, shown.size.width, shown.size.height));
  }
  if (tags.dolby_vision) {
    reporter.report_info(
        formatted("The video is Dolby Vision profile {}. Its {} base layer is read, and its Dolby "
                  "metadata is left out.",
                  tags.dolby_vision->profile,
                  tags.transfer == AVCOL_TRC_ARIB_STD_B67 ? "HLG"
                  : tags.transfer == AVCOL_TRC_SMPTE2084  ? "HDR10"
                                                          : "SDR"));
  }
  if (orientation().changes_picture())
    reporter.report_info(
        formatted("The picture is {}, as the file asks.", orientation().description()));
  if (orientation().is_oblique)
    reporter.report_warning(
        "The file asks for a slanted picture. It gets the nearest right angle.");
  if (orientation().transposes && tags.scan > StatedScan::progressive) {
    reporter.report_warning(
        "The picture is interlaced and turned on its side, so its fields are now columns. It is "
        "tagged as progressive.");
  }
  const GstVideoFormatInfo& info = *gst_video_format_get_info(format);
  const Colorimetry colour = colorimetry_of(tags, info);
  const auto warn_of_unknown = [&](const char* part, const char* name) {
    reporter.report_warning(
        formatted("The file's {} is {}, which GStreamer cannot state, so it will be guessed. "
                  "Convert the file first if its colours look wrong.",
                  part, name != nullptr ? name : "not valid"));
  };
  if (tags.matrix && GST_VIDEO_FORMAT_INFO_IS_YUV(&info) && colour.matrix == Matrix::unknown)
    warn_of_unknown("matrix", av_color_space_name(*tags.matrix));
  if (tags.transfer && colour.transfer == Transfer::unknown)
    warn_of_unknown("transfer", av_color_transfer_name(*tags.transfer));
  if (tags.primaries && colour.primaries == Primaries::unknown)
    warn_of_unknown("set of primaries", av_color_primaries_name(*tags.primaries));
}

}  // namespace itu::file
