#include "engine/testsignal/text_overlay.hpp"

#include <glib.h>

#include "engine/base/error.hpp"
#include "engine/image/font.hpp"

namespace itu {
namespace {

// In dots.
constexpr int kAdvance = font::kColumns + 1;
constexpr int kMargin = 2;
constexpr int kLineHeight = kMargin + font::kRows + 1;

int dot_width(const Canvas& canvas, int dot) {
  const double square = dot / static_cast<double>(canvas.pixel_aspect);
  return static_cast<int>(std::clamp<double>(std::round(square), 1, 2 * dot));
}

// A box `length` characters wide, with any line of text up to that length in its middle.
class Pen {
 public:
  Pen(const Canvas& canvas, Placing placing)
      : canvas_{canvas},
        placing_{placing},
        pitch_{dot_width(canvas, placing.dot)},
        // Even, so that both fields and subsampled chroma change at the same place.
        top_{(placing.y - kLineHeight * placing.dot / 2) & ~1},
        black_{canvas.grey(0)},
        white_{canvas.grey(1)} {}

  [[nodiscard]] RowSpan rows() const { return {top_, top_ + kLineHeight * placing_.dot}; }

  void write(Row& row, int y, std::string_view glyphs, std::size_t length) const {
    const int box = (static_cast<int>(length) * kAdvance - 1 + 2 * kMargin) * pitch_;
    row.paint(canvas_.columns(placing_.x - box / 2, placing_.x + (box + 1) / 2), black_);
    const int dot_row = (y - top_) / placing_.dot - kMargin;
    // The system's rise time would blur strokes this thin. They are in luma alone.
    const double rise = std::min(2.0, (pitch_ - 1) / 2.0);
    int x = placing_.x - (static_cast<int>(glyphs.size()) * kAdvance - 1) * pitch_ / 2;
    for (const char glyph : glyphs) {
      for (int first = 0, end = 0; first < font::kColumns; first = ++end) {
        while (font::has_dot(glyph, end, dot_row)) ++end;
        if (end > first)
          row.paint({x + first * pitch_ - 0.5, x + end * pitch_ - 0.5}, white_, rise);
      }
      x += kAdvance * pitch_;
    }
  }

 private:
  Canvas canvas_;
  Placing placing_;
  int pitch_;
  int top_;
  Ink black_;
  Ink white_;
};

void add_line(Scene& scene, const std::string& glyphs, std::size_t length, Placing placing) {
  const Pen pen{scene.canvas, placing};
  scene.layers.push_back(
      {pen.rows(), [=](Row& row, int y, const RenderTime&) { pen.write(row, y, glyphs, length); },
       placing.dot});
}

// Breaks at line ends, and before `length` is passed: at a space if there is one.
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

}  // namespace

int dot_for(const Canvas& canvas, const Rational& share) {
  // A tall picture has no more room across than a square one.
  const int room = std::min(canvas.size.height, canvas.size.width);
  return std::max(static_cast<int>((share * room / font::kCapitalRows).round()), 1);
}

void add_label(Scene& scene, std::string_view text, Placing placing) {
  const std::string glyphs = font::to_glyphs(text);
  add_line(scene, glyphs, glyphs.size(), placing);
}

void add_readout(Scene& scene, const std::function<std::string(const RenderTime&)>& text,
                 Placing placing) {
  const Pen pen{scene.canvas, placing};
  const auto write = [=](Row& row, int y, const RenderTime& moment) {
    const std::string glyphs = text(moment);
    pen.write(row, y, glyphs, glyphs.size());
  };
  scene.layers.push_back({pen.rows(), write, placing.dot, true});
}

void add_ident(Scene& scene, std::string_view text) {
  const std::string glyphs = font::to_glyphs(text.substr(0, 4 * (kMostIdentCharacters + 1)));
  if (glyphs.size() > kMostIdentCharacters) {
    throw Error{"The text is longer than {} characters. Shorten it.", kMostIdentCharacters};
  }
  if (glyphs.empty()) return;
  if (std::ranges::any_of(text, [](char byte) { return byte != '\n' && !g_ascii_isprint(byte); })) {
    scene.warnings.emplace_back(
        "The text has characters that the font lacks, which are drawn as boxes. Use printable "
        "ASCII.");
  }
  const Canvas& canvas = scene.canvas;
  const Size room{canvas.across({9, 10}), canvas.down({3, 10})};
  int dot = dot_for(canvas, {1, 19});
  std::vector<std::string> lines;
  for (;; --dot) {
    const int length = (room.width / dot_width(canvas, dot) - 2 * kMargin) / kAdvance;
    lines = wrapped(glyphs, std::max(length, 1));
    if (length > 0 && std::ssize(lines) * kLineHeight * dot <= room.height) break;
    if (dot > 1) continue;
    scene.warnings.emplace_back(
        "The text is too long for a picture of this size, and may be cut off. Shorten it.");
    break;
  }
  const std::size_t longest = std::ranges::max(lines, {}, &std::string::size).size();
  const int pitch = kLineHeight * dot;
  int y = std::max(canvas.down({36, 100}) - (static_cast<int>(lines.size()) - 1) * pitch / 2,
                   pitch / 2);
  for (const std::string& line : lines) {
    add_line(scene, line, longest, {canvas.size.width / 2, y, dot});
    y += pitch;
  }
}

void add_timecode(Scene& scene) {
  const Canvas& canvas = scene.canvas;
  add_readout(scene,
              [](const RenderTime& moment) {
                return moment.timecode ? moment.timecode->to_string() : "--:--:--:--";
              },
              {canvas.size.width / 2, canvas.down({16, 100}), dot_for(canvas, {1, 19})});
}

}  // namespace itu
