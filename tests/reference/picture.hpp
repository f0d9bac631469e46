// Pictures as plain numbers, and how they are stored as bytes in each pixel format.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace reference {

enum class Model { ycbcr, rgb, grey };

struct Format {
  std::string_view name;
  // One letter for each sample of the repeating group, with '|' between planes. 'x' is a filler.
  std::string_view samples;
  int depth = 8;
  int across = 1;  // These two are the chroma subsampling factors.
  int down = 1;
  int shift = 0;  // This is the number of unused bits below the code in its 16-bit word.

  [[nodiscard]] Model model() const;
  [[nodiscard]] bool has(int component) const;
};

// These are the formats for which ituconvert has its own layouts.
inline constexpr int kFormatCount = 42;
std::span<const Format, kFormatCount> formats();
const Format& format(std::string_view name);

template <class T>
struct Array2 {
  int width = 0;
  int height = 0;
  std::vector<T> values;

  Array2() = default;
  Array2(int columns, int rows)
      : width{columns}, height{rows}, values(static_cast<std::size_t>(columns) * rows) {}
  T& at(int x, int y) { return values[static_cast<std::size_t>(y) * width + x]; }
  [[nodiscard]] T at(int x, int y) const { return values[static_cast<std::size_t>(y) * width + x]; }
  friend bool operator==(const Array2&, const Array2&) = default;
};

// The components are Y', Cb, Cr or R', G', B', and then alpha. One that the format lacks is empty.
struct Picture {
  Format format;
  std::array<Array2<int>, 4> components;

  Picture(const Format& kind, int width, int height);
  [[nodiscard]] int width() const { return components[0].width; }
  [[nodiscard]] int height() const { return components[0].height; }
};

struct PlaneMemory {
  std::uint8_t* data = nullptr;
  int stride = 0;
};
using Memory = std::array<PlaneMemory, 4>;

// This does not write padding, fillers or unused samples.
void store(const Picture& picture, const Memory& memory);
Picture load(const Format& kind, int width, int height, const Memory& memory);

}  // namespace reference
