// Lays out and paints labels, the ident and the burnt-in timecode.
#include "engine/testsignal/text_overlay.hpp"

#include <glib.h>

#include <memory>

#include "engine/base/error.hpp"
#include "engine/image/font.hpp"

namespace itu {
namespace {

using font::kAdvance;

// These sizes are in dots.
constexpr int kMargin = 2;
constexpr int kLineHeight = kMargin + font::kRows + 1;

int dot_width(const Canvas& canvas, int dot) {
  const double square = dot / static_cast<double>(canvas.pixel_aspect);
  return static_cast<int>(std::clamp<double>(std::round(square), 1, 2 * dot));
}

// Adds a line of text in the middle of a box that is at least `min_length` characters wide.
void add_line(Scene& scene, const std::function<std::string(const RenderTime&)>& glyphs_at,
              std::size_t min_length, TextPosition position, bool is_moving) {
  const Canvas& canvas = scene.canvas;
  const int pitch = dot_width(canvas, position.dot);
  // The top row is even, so that both fields and subsampled chroma change at the same place.
  const int top = (position.y - kLineHeight * position.dot / 2) & ~1;
  // The system's rise time would blur such thin strokes. They change only luma, so may be faster.
  const double rise = std::min(2.0, (pitch - 1) / 2.0);
  const auto paint = [=, black = canvas.grey(0), white = canvas.graphics_white()](
                         CanvasRow& row, int y, const RenderTime& time) {
    const std::string glyphs = glyphs_at(time);
    const auto length = static_cast<int>(std::max(min_length, glyphs.size()));
    const int box = (length * kAdvance - 1 + 2 * kMargin) * pitch;
    row.paint(canvas.columns(position.x - box / 2, position.x + (box + 1) / 2), black);
    const int dot_row = (y - top) / position.dot - kMargin;
    int x = position.x - (static_cast<int>(glyphs.size()) * kAdvance - 1) * pitch / 2;
    for (const char glyph : glyphs) {
      for (int first = 0, end = 0; first < font::kColumns; first = ++end) {
        while (font::has_dot(glyph, end, dot_row)) ++end;
        if (end > first) row.paint({x + first * pitch - 0.5, x + end * pitch - 0.5}, white, rise);
      }
      x += kAdvance * pitch;
    }
  };
  scene.layers.push_back({{top, top + kLineHeight * position.dot}, paint, position.dot, is_moving});
}

// Breaks the text at line ends, and after at most `length` characters, at a space if possible.
std::vector<std::string> wrapped(std::string_view glyphs, std::size_t length) {
  std::vector<std::string> lines;
  while (!glyphs.empty()) {
    std::size_t end = std::min(glyphs.find('\n'), glyphs.size());
    if (end > length) end = std::min(glyphs.rfind(' ', length), length);
    lines.emplace_back(glyphs.substr(0, end));
    glyphs.remove_prefix(end);
    if (glyphs.starts_with(' ') || glyphs.starts_with('\n')) glyphs.remove_prefix(1);
  }
  return lines;
}

void add_text_image(Scene& scene, TextImage typeset, int centre_row) {
  const Canvas& canvas = scene.canvas;
  const auto image = std::make_shared<const TextImage>(std::move(typeset));
  const int left = (canvas.size.width - image->size.width) / 2;
  const int top = std::max(centre_row - image->size.height / 2, 0) & ~1;
  const ColumnSpan box = canvas.columns(left, left + image->size.width);
  const auto paint = [=, black = canvas.grey(0), white = canvas.graphics_white()](
                         CanvasRow& row, int y, const RenderTime& /*time*/) {
    const std::uint8_t* ink =
        &image->coverage[static_cast<std::size_t>(y - top) * image->size.width];
    row.paint(box, black);
    row.paint_masked(box, white, [&](double x) {
      return ink[std::clamp(static_cast<int>(x) - left, 0, image->size.width - 1)] / 255.0;
    });
  };
  scene.layers.push_back({{top, top + image->size.height}, paint, 1});
}

constexpr const char* kTooLong =
    "The text is too long for a picture of this size, and may be cut off. Shorten it.";

}  // namespace

int dot_size_for(const Canvas& canvas, const Rational& fraction) {
  // A tall picture is sized by its width, so that the text still fits across it.
  const int room = std::min(canvas.size.height, canvas.size.width);
  return std::max(static_cast<int>((fraction * room / font::kCapitalRows).round()), 1);
}

void add_label(Scene& scene, std::string_view text, TextPosition position) {
  const auto glyphs_at = [glyphs = font::to_glyphs(text)](const RenderTime&) { return glyphs; };
  add_line(scene, glyphs_at, 0, position, false);
}

void add_moving_label(Scene& scene, const std::function<std::string(const RenderTime&)>& text,
                      TextPosition position) {
  add_line(scene, text, 0, position, true);
}

void add_ident(Scene& scene, std::string_view text, Typesetter typesetter) {
  const std::string glyphs = font::to_glyphs(text.substr(0, 4 * (kMaxIdentLength + 1)));
  if (glyphs.size() > kMaxIdentLength) {
    throw Error{"The text is longer than {} characters. Shorten it.", kMaxIdentLength};
  }
  if (glyphs.empty()) return;
  const Canvas& canvas = scene.canvas;
  const Size room{canvas.column_at({9, 10}), canvas.row_at({scene.is_slate ? 8 : 3, 10})};
  const int centre_row = canvas.row_at({scene.is_slate ? 50 : 36, 100});
  const bool is_ascii =
      std::ranges::all_of(text, [](char byte) { return byte == '\n' || g_ascii_isprint(byte); });
  if (typesetter != nullptr && (scene.is_slate || !is_ascii)) {
    TextImage image = typesetter(text, {room, static_cast<double>(canvas.pixel_aspect),
                                        std::min(canvas.size.height, canvas.size.width) / 15});
    if (image.lacks_glyphs)
      scene.warnings.emplace_back(
          "The text has characters that no font here has, which are drawn as boxes. Install a font "
          "for them.");
    if (image.is_cut_off) scene.warnings.emplace_back(kTooLong);
    return add_text_image(scene, std::move(image), centre_row);
  }
  if (!is_ascii) {
    scene.warnings.emplace_back(
        "The text has characters that the font lacks, which are drawn as boxes. Use printable "
        "ASCII, or build the plugin with Pango.");
  }
  int dot = dot_size_for(canvas, {1, 19});
  std::vector<std::string> lines;
  for (;; --dot) {
    const int length = (room.width / dot_width(canvas, dot) - 2 * kMargin) / kAdvance;
    lines = wrapped(glyphs, std::max(length, 1));
    if (length > 0 && std::ssize(lines) * kLineHeight * dot <= room.height) break;
    if (dot > 1) continue;
    scene.warnings.emplace_back(kTooLong);
    break;
  }
  const std::size_t longest = std::ranges::max(lines, {}, &std::string::size).size();
  const int pitch = kLineHeight * dot;
  int y = std::max(centre_row - (static_cast<int>(lines.size()) - 1) * pitch / 2, pitch / 2);
  for (const std::string& line : lines) {
    const auto line_at = [line](const RenderTime&) { return line; };
    add_line(scene, line_at, longest, {canvas.size.width / 2, y, dot}, false);
    y += pitch;
  }
}

void add_timecode(Scene& scene) {
  const Canvas& canvas = scene.canvas;
  const auto label = [](const RenderTime& time) {
    return time.timecode ? time.timecode->to_string() : "--:--:--:--";
  };
  const int dot = dot_size_for(canvas, {1, 19});
  add_moving_label(scene, label, {canvas.size.width / 2, canvas.row_at({16, 100}), dot});
}

}  // namespace itu
