// Adds text to a scene, as white characters in a black box.
#pragma once

#include <string_view>

#include "engine/testsignal/scene.hpp"
#include "engine/testsignal/typesetter.hpp"

namespace itu {

inline constexpr std::size_t kMaxIdentLength = 1000;

// The centre of a line of text, and the height of the font's dots in rows.
struct TextPosition {
  int x = 0;
  int y = 0;
  int dot = 1;
};

// Returns the dot height at which capitals take about this fraction of the picture's height.
int dot_size_for(const Canvas& canvas, const Rational& fraction);

void add_label(Scene& scene, std::string_view text, TextPosition position);

// Adds a label that changes with time. `text` must return ASCII.
void add_moving_label(Scene& scene, const std::function<std::string(const RenderTime&)>& text,
                      TextPosition position);

// Adds the user's text, shrunk and wrapped to fit. Throws Error beyond kMaxIdentLength characters.
// The typesetter, if there is one, draws a slate, and any text that our own font cannot.
void add_ident(Scene& scene, std::string_view text, Typesetter typesetter);

void add_timecode(Scene& scene);

}  // namespace itu
