#include "elements/caps/size_choice.hpp"

#include <algorithm>

namespace itu {
namespace {

constexpr const char* kPixelAspect = "pixel-aspect-ratio";

Owned<GstStructure> copy_of(const GstStructure* fields) {
  return Owned<GstStructure>{gst_structure_copy(fields)};
}

int nearest_length(const GstStructure* allowed, const char* field, const Rational& wanted) {
  const Owned<GstStructure> fields = copy_of(allowed);
  auto length = static_cast<int>(std::clamp<Int128>(wanted.round(), 1, G_MAXINT));
  gst_structure_fixate_field_nearest_int(fields.get(), field, length);
  gst_structure_get_int(fields.get(), field, &length);
  return length;
}

Rational nearest_pixel_aspect(const GstStructure* allowed, const Rational& wanted) {
  int num = static_cast<int>(wanted.num());
  int den = static_cast<int>(wanted.den());
  if (std::max(wanted.num(), wanted.den()) > G_MAXINT)
    gst_util_double_to_fraction(std::clamp(static_cast<double>(wanted), 1e-6, 1e6), &num, &den);
  if (gst_structure_has_field(allowed, kPixelAspect)) {
    const Owned<GstStructure> fields = copy_of(allowed);
    gst_structure_fixate_field_nearest_fraction(fields.get(), kPixelAspect, num, den);
    gst_structure_get_fraction(fields.get(), kPixelAspect, &num, &den);
  }
  return num > 0 && den > 0 ? Rational{num, den} : 1;
}

}  // namespace

void choose_size(const VideoCaps& in, GstStructure* fields) {
  const Size own = in.frame_size();
  const Rational aspect = (in.pixel_aspect() > 0 ? in.pixel_aspect() : 1) * own.width / own.height;
  Size size{nearest_length(fields, "width", own.width),
            nearest_length(fields, "height", own.height)};
  const Rational pixel = nearest_pixel_aspect(fields, aspect * size.height / size.width);

  const Rational shape = aspect / pixel;
  const int width = nearest_length(fields, "width", shape * size.height);
  const int height = nearest_length(fields, "height", size.width / shape);
  const auto is_fixed = [&](const char* field) {
    return gst_structure_has_field_typed(fields, field, G_TYPE_INT);
  };
  // A range with steps may lack the very length, but is near enough.
  const auto fits = [&](const char* field, const Rational& length) {
    return !is_fixed(field) && nearest_length(fields, field, 1) <= length.round() &&
           length.round() <= nearest_length(fields, field, G_MAXINT / 2);
  };
  const bool width_fits = fits("width", shape * size.height);
  const bool height_fits = fits("height", size.width / shape);
  if (shape != Rational{size.width, size.height}) {
    if (width_fits || (!height_fits && !is_fixed("width"))) {
      size.width = width;
    } else {
      size.height = height;
    }
  }
  gst_structure_set(fields, "width", G_TYPE_INT, size.width, "height", G_TYPE_INT, size.height,
                    nullptr);
  if (pixel != 1 || gst_structure_has_field(fields, kPixelAspect))
    set_caps_field(fields, kPixelAspect, pixel);
}

}  // namespace itu
