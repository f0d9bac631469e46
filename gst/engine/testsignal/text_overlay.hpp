// White text in a black box, as layers of a scene.
#pragma once

#include <string_view>

#include "engine/testsignal/scene.hpp"

namespace itu {

inline constexpr std::size_t kMostIdentCharacters = 1000;

// Where a line of text has its middle, and how many rows high its dots are.
struct Placing {
  int x = 0;
  int y = 0;
  int dot = 1;
};

// The dot that gives capitals about this share of the picture's height.
int dot_for(const Canvas& canvas, const Rational& share);

void add_label(Scene& scene, std::string_view text, Placing placing);

// `text` gives ASCII.
void add_readout(Scene& scene, const std::function<std::string(const RenderTime&)>& text,
                 Placing placing);

// A user's text, shrunk and wrapped to fit. Throws Error if it is too long.
void add_ident(Scene& scene, std::string_view text);

void add_timecode(Scene& scene);

}  // namespace itu
