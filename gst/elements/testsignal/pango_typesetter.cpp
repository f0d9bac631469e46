#include "elements/testsignal/pango_typesetter.hpp"

#ifdef HAVE_PANGO
#include <pango/pangocairo.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "elements/wrappers/owned.hpp"

namespace itu {
namespace {

template <auto Release>
struct ReleaseWith {
  template <class T>
  void operator()(T* object) const {
    Release(object);
  }
};

template <class T, auto Release = g_object_unref>
using Held = std::unique_ptr<T, ReleaseWith<Release>>;

TextImage typeset(std::string_view text, const TextRoom& room) {
  // A font map of our own can be used on any thread, and is freed again.
  const Held<PangoFontMap> fonts{pango_cairo_font_map_new()};
  const Held<PangoContext> context{pango_font_map_create_context(fonts.get())};
  const Held<cairo_font_options_t, cairo_font_options_destroy> options{cairo_font_options_create()};
  cairo_font_options_set_antialias(options.get(), CAIRO_ANTIALIAS_GRAY);
  // Hinting would make strokes of exactly one row, which twitter on an interlaced display.
  cairo_font_options_set_hint_style(options.get(), CAIRO_HINT_STYLE_NONE);
  pango_cairo_context_set_font_options(context.get(), options.get());
  const Held<PangoLayout> layout{pango_layout_new(context.get())};
  const Owned<gchar> valid{g_utf8_make_valid(text.data(), std::ssize(text))};
  pango_layout_set_text(layout.get(), valid.get(), -1);
  pango_layout_set_alignment(layout.get(), PANGO_ALIGN_CENTER);
  pango_layout_set_wrap(layout.get(), PANGO_WRAP_WORD_CHAR);
  const Held<PangoFontDescription, pango_font_description_free> font{
      pango_font_description_from_string("Sans Bold")};

  // The layout is in square units of one row. The bounds keep an absurd pixel aspect from
  // overflowing it.
  const double aspect = std::clamp(room.pixel_aspect, 0.25, 4.0);
  constexpr int kSmallestFont = 6;
  PangoRectangle box{};
  int margin = 0;
  for (int rows = std::max(room.font_rows, kSmallestFont);; rows = rows * 9 / 10) {
    margin = rows / 3;
    pango_font_description_set_absolute_size(font.get(), rows * PANGO_SCALE);
    pango_layout_set_font_description(layout.get(), font.get());
    pango_layout_set_width(
        layout.get(),
        std::max(static_cast<int>(room.size.width * aspect) - 2 * margin, 1) * PANGO_SCALE);
    pango_layout_get_pixel_extents(layout.get(), nullptr, &box);
    if (box.height + 2 * margin <= room.size.height || rows <= kSmallestFont) break;
  }
  const Size wanted{static_cast<int>(std::ceil((box.width + 2 * margin) / aspect)),
                    box.height + 2 * margin};
  TextImage image{{std::max(std::min(wanted.width, room.size.width), 1),
                   std::max(std::min(wanted.height, room.size.height), 1)},
                  {},
                  pango_layout_get_unknown_glyphs_count(layout.get()) > 0,
                  wanted.height > room.size.height};

  const int stride = cairo_format_stride_for_width(CAIRO_FORMAT_A8, image.size.width);
  std::vector<std::uint8_t> pixels(static_cast<std::size_t>(stride) * image.size.height);
  const Held<cairo_surface_t, cairo_surface_destroy> surface{cairo_image_surface_create_for_data(
      pixels.data(), CAIRO_FORMAT_A8, image.size.width, image.size.height, stride)};
  const Held<cairo_t, cairo_destroy> pen{cairo_create(surface.get())};
  cairo_scale(pen.get(), 1 / aspect, 1);
  cairo_move_to(pen.get(), margin - box.x, margin - box.y);
  pango_cairo_show_layout(pen.get(), layout.get());
  cairo_surface_flush(surface.get());
  for (auto row = pixels.begin(); row != pixels.end(); row += stride)
    image.coverage.insert(image.coverage.end(), row, row + image.size.width);
  return image;
}

}  // namespace

Typesetter pango_typesetter() { return typeset; }

}  // namespace itu
#else
itu::Typesetter itu::pango_typesetter() { return nullptr; }
#endif
