// Pictures as plain numbers, and their bytes in each pixel format.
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
  // The samples of a repeating group, with '|' between planes. 'x' is a filler.
  std::string_view samples;
  int depth = 8;
  int across = 1;  // luma samples to a chroma sample
  int down = 1;
  int shift = 0;  // of the code within a 16-bit word

  [[nodiscard]] Model model() const;
  [[nodiscard]] bool has(int component) const;
};

// The formats that ituconvert describes itself.
inline constexpr int kFormatCount = 41;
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

// Y', Cb, Cr or R', G', B', then alpha. A component that the format lacks is empty.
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

// Leaves padding, fillers and unused samples as they are.
void store(const Picture& picture, const Memory& memory);
Picture load(const Format& kind, int width, int height, const Memory& memory);

}  // namespace reference
