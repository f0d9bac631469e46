#include "elements/caps/colour_tags.hpp"

#include <cstring>

#include "elements/wrappers/owned.hpp"
#include "engine/base/error.hpp"

namespace itu {
namespace {

// Our enums have GStreamer's numbers, so a cast converts between them.
static_assert(static_cast<int>(Range::limited) == GST_VIDEO_COLOR_RANGE_16_235);
static_assert(static_cast<int>(Matrix::bt2020) == GST_VIDEO_COLOR_MATRIX_BT2020);
static_assert(static_cast<int>(Transfer::bt601) == GST_VIDEO_TRANSFER_BT601);
static_assert(static_cast<int>(Primaries::ebu3213) == GST_VIDEO_COLOR_PRIMARIES_EBU3213);

std::string enum_nick(GType type, int value) {
  auto* values = static_cast<GEnumClass*>(g_type_class_ref(type));
  const GEnumValue* found = g_enum_get_value(values, value);
  std::string nick = found != nullptr ? found->value_nick : std::to_string(value);
  g_type_class_unref(values);
  return nick;
}

bool is_known(const Colorimetry& c) {
  return c.range <= Range::limited && c.matrix <= Matrix::bt2020 && c.transfer <= Transfer::bt601 &&
         c.primaries <= Primaries::ebu3213;
}

Colorimetry parse_colorimetry(const char* field) {
  // GStreamer's parser accepts any four numbers, and ignores any text after them.
  const bool is_numeric = std::strchr(field, ':') != nullptr;
  const bool well_formed =
      !is_numeric || g_regex_match_simple(R"(^\d{1,3}(:\d{1,3}){3}\z)", field, G_REGEX_RAW,
                                          static_cast<GRegexMatchFlags>(0));
  GstVideoColorimetry c{};
  if (well_formed && gst_video_colorimetry_from_string(&c, field)) {
    const auto number = [](const auto& part) {
      int value = 0;  // Reading an enum that is out of its range would be undefined.
      std::memcpy(&value, &part, sizeof value);
      return value;
    };
    const Colorimetry parsed{
        static_cast<Range>(number(c.range)), static_cast<Matrix>(number(c.matrix)),
        static_cast<Transfer>(number(c.transfer)), static_cast<Primaries>(number(c.primaries))};
    if (is_known(parsed)) return parsed;
  }
  throw Error{
      "The colorimetry '{}' is not valid. Use a name such as bt709, bt601 or sRGB, or GStreamer's "
      "numbers for range:matrix:transfer:primaries, such as 2:4:16:3.",
      field};
}

bool matrix_suits(Matrix matrix, ColourModel model) {
  return matrix == Matrix::unknown || (matrix == Matrix::rgb) == (model == ColourModel::rgb);
}

}  // namespace

ColourTags parse_colour_tags(const char* colorimetry, const char* chroma_site) {
  ColourTags tags;
  if (colorimetry != nullptr) {
    tags.colorimetry = parse_colorimetry(colorimetry);
    tags.named_bt601 = g_str_equal(colorimetry, GST_VIDEO_COLORIMETRY_BT601);
  }
  if (chroma_site != nullptr && !g_str_equal(chroma_site, "unknown")) {
    tags.site = gst_video_chroma_site_from_string(chroma_site);
    if (tags.site == GST_VIDEO_CHROMA_SITE_UNKNOWN) {
      throw Error{"The chroma-site '{}' is not valid. Use mpeg2, jpeg, cosited, v-cosited or dv.",
                  chroma_site};
    }
  }
  return tags;
}

Colorimetry stated_colorimetry(const ColourTags& tags, Size size) {
  return tags.named_bt601 && is_625_line(size) ? kBt601Line625 : tags.colorimetry;
}

std::string colorimetry_field(const Colorimetry& colorimetry, Size size) {
  const GstVideoColorimetry c{static_cast<GstVideoColorRange>(colorimetry.range),
                              static_cast<GstVideoColorMatrix>(colorimetry.matrix),
                              static_cast<GstVideoTransferFunction>(colorimetry.transfer),
                              static_cast<GstVideoColorPrimaries>(colorimetry.primaries)};
  if (colorimetry == kBt601Line525 && is_625_line(size)) {
    // GStreamer would write the name `bt601`, which we read here as 625-line primaries.
    return formatted("{}:{}:{}:{}", c.range, c.matrix, c.transfer, c.primaries);
  }
  return take_string(gst_video_colorimetry_to_string(&c));
}

std::string chroma_site_field(ChromaSite site) {
  if (site.horizontal == Siting::cosited)
    return site.vertical == Siting::cosited ? "cosited" : "mpeg2";
  return site.vertical == Siting::cosited ? "v-cosited" : "jpeg";
}

ChromaSite to_chroma_site(GstVideoChromaSite site) {
  const auto siting = [site](GstVideoChromaSite flag) {
    return (site & flag) != 0 ? Siting::cosited : Siting::centred;
  };
  return {siting(GST_VIDEO_CHROMA_SITE_H_COSITED), siting(GST_VIDEO_CHROMA_SITE_V_COSITED)};
}

std::string nick_of(Range range) {
  return enum_nick(GST_TYPE_VIDEO_COLOR_RANGE, static_cast<int>(range));
}
std::string nick_of(Matrix matrix) {
  return enum_nick(GST_TYPE_VIDEO_COLOR_MATRIX, static_cast<int>(matrix));
}
std::string nick_of(Transfer transfer) {
  return enum_nick(GST_TYPE_VIDEO_TRANSFER_FUNCTION, static_cast<int>(transfer));
}
std::string nick_of(Primaries primaries) {
  return enum_nick(GST_TYPE_VIDEO_COLOR_PRIMARIES, static_cast<int>(primaries));
}

bool is_always_cosited(const PixelLayout& layout, Range range) {
  return range == Range::limited && layout.chroma_subsampling() == Subsampling{2, 1};
}

ResolvedColour resolve_colour(const PixelLayout& layout, Size size, const ColourTags& tags,
                              const ColourTags& overrides) {
  ResolvedColour result{{layout, {}, {}}, {}};
  const ColourModel model = layout.model();
  Colorimetry forced = overrides.colorimetry;
  Colorimetry stated = stated_colorimetry(tags, size);
  if (!is_known(forced))
    throw Error{"A colour property has a value newer than this plugin. Unset it."};
  // On RGB, a name such as bt709 gives only range, transfer and primaries, so it is no conflict.
  result.ignored_matrix = !matrix_suits(forced.matrix, model) ||
                          (model == ColourModel::ycbcr && forced.matrix == Matrix::unknown &&
                           !matrix_suits(stated.matrix, model));
  if (!matrix_suits(forced.matrix, model)) forced.matrix = Matrix::unknown;
  if (!matrix_suits(stated.matrix, model)) stated.matrix = Matrix::unknown;
  // The 625-line primaries that we read into the name `bt601` are reported as a guess.
  if (stated.primaries != tags.colorimetry.primaries) stated.primaries = Primaries::unknown;

  const Colorimetry known = forced.or_else(stated);
  Colorimetry guess = guess_colorimetry(model, size);
  // HLG and PQ are defined only in BT.2020 colour.
  if (is_high_dynamic_range(known.transfer)) {
    guess.primaries = Primaries::bt2020;
    if (model != ColourModel::rgb) guess.matrix = Matrix::bt2020;
  }
  if (tags.named_bt601) guess.primaries = stated_colorimetry(tags, size).primaries;
  const Colorimetry& complete = result.encoding.colorimetry = known.or_else(guess);
  const auto note_if_guessed = [&](const char* name, auto Colorimetry::*part) {
    if (known.*part != complete.*part)
      result.guesses.push_back(formatted("{} {}", name, nick_of(complete.*part)));
  };
  note_if_guessed("range", &Colorimetry::range);
  if (model == ColourModel::ycbcr) note_if_guessed("matrix", &Colorimetry::matrix);
  note_if_guessed("transfer", &Colorimetry::transfer);
  note_if_guessed("primaries", &Colorimetry::primaries);

  if (overrides.site != GST_VIDEO_CHROMA_SITE_UNKNOWN) {
    result.encoding.site = to_chroma_site(overrides.site);
  } else if (is_always_cosited(layout, complete.range)) {
    result.ignored_site = tags.site != GST_VIDEO_CHROMA_SITE_UNKNOWN &&
                          (to_chroma_site(tags.site).horizontal != Siting::cosited ||
                           (tags.site & GST_VIDEO_CHROMA_SITE_ALT_LINE) != 0);
  } else if (tags.site != GST_VIDEO_CHROMA_SITE_UNKNOWN) {
    result.encoding.site = to_chroma_site(tags.site);
  } else {
    result.guessed_site = layout.chroma_subsampling() != Subsampling{};
  }
  return result;
}

}  // namespace itu
