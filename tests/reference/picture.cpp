#include "reference/picture.hpp"

#include <algorithm>
#include <stdexcept>

namespace reference {
namespace {

constexpr auto kFormats = std::to_array<Format>({
    {"v210", "UYVY", 10, 2},
    {"UYVY", "UYVY", 8, 2},
    {"YUY2", "YUYV", 8, 2},
    {"UYVP", "UYVY", 10, 2},
    {"Y42B", "Y|U|V", 8, 2},
    {"I422_10LE", "Y|U|V", 10, 2},
    {"I422_12LE", "Y|U|V", 12, 2},
    {"Y210", "YUYV", 10, 2, 1, 6},
    {"NV16", "Y|UV", 8, 2},
    {"I420", "Y|U|V", 8, 2, 2},
    {"YV12", "Y|V|U", 8, 2, 2},
    {"NV12", "Y|UV", 8, 2, 2},
    {"NV21", "Y|VU", 8, 2, 2},
    {"I420_10LE", "Y|U|V", 10, 2, 2},
    {"I420_12LE", "Y|U|V", 12, 2, 2},
    {"P010_10LE", "Y|UV", 10, 2, 2, 6},
    {"Y444", "Y|U|V"},
    {"Y444_10LE", "Y|U|V", 10},
    {"Y444_12LE", "Y|U|V", 12},
    {"Y444_16LE", "Y|U|V", 16},
    {"AYUV", "AYUV"},
    {"AYUV64", "AYUV", 16},
    {"RGB", "RGB"},
    {"BGR", "BGR"},
    {"RGBx", "RGBx"},
    {"BGRx", "BGRx"},
    {"xRGB", "xRGB"},
    {"xBGR", "xBGR"},
    {"RGBA", "RGBA"},
    {"BGRA", "BGRA"},
    {"ARGB", "ARGB"},
    {"ABGR", "ABGR"},
    {"r210", "RGB", 10},
    {"GBR", "G|B|R"},
    {"GBR_10LE", "G|B|R", 10},
    {"GBR_12LE", "G|B|R", 12},
    {"ARGB64", "ARGB", 16},
    {"RGBA64_LE", "RGBA", 16},
    {"NV61", "Y|VU", 8, 2},
    {"GRAY8", "Y"},
    {"GRAY16_LE", "Y", 16},
    {"A444_10LE", "Y|U|V|A", 10},
});

char letter(const Format& kind, int component) {
  return (kind.model() == Model::rgb ? "RGBA" : "YUVA")[component];
}

bool shares_words(const Format& kind) {
  return kind.name == "v210" || kind.name == "r210" || kind.name == "UYVP";
}

// Finds where the samples of one component are stored.
class SampleLocator {
 public:
  SampleLocator(const Format& kind, int component) : kind_{kind} {
    std::string_view group = kind.samples;
    const char wanted = letter(kind, component);
    for (; group.find('|') < group.find(wanted); ++plane) group.remove_prefix(group.find('|') + 1);
    group = group.substr(0, group.find('|'));
    group_size_ = static_cast<int>(group.size());
    for (int i = 0; i < group_size_; ++i) {
      if (group[i] == wanted) positions_.push_back(i);
    }
  }

  struct Location {
    int byte;
    int length;  // This is the size in bytes of the word that holds the sample.
    bool big_endian;
    int shift;
  };

  [[nodiscard]] Location find(int x) const {
    const int per_group = static_cast<int>(positions_.size());
    const int n = x / per_group * group_size_ + positions_[x % per_group];
    if (kind_.depth == 8) return {n, 1, false, 0};
    if (is_v210_) return {n / 3 * 4, 4, false, n % 3 * 10};
    if (is_r210_) return {n / 3 * 4, 4, true, 20 - n % 3 * 10};
    if (is_uyvp_) return {n * 10 / 8, 2, true, 6 - n * 10 % 8};
    return {n * 2, 2, false, kind_.shift};
  }

  int plane = 0;

 private:
  Format kind_;
  bool is_v210_ = kind_.name == "v210";
  bool is_r210_ = kind_.name == "r210";
  bool is_uyvp_ = kind_.name == "UYVP";
  int group_size_ = 0;
  std::vector<int> positions_;
};

// Calls `visit(value, word, shift)` for each sample, and writes the word back if it returns true.
template <class AnyPicture, class Visit>
void visit_words(AnyPicture& picture, const Memory& memory, Visit visit) {
  for (int c = 0; c < 4; ++c) {
    if (!picture.format.has(c)) continue;
    const SampleLocator locator{picture.format, c};
    auto& component = picture.components[c];
    for (int y = 0; y < component.height; ++y) {
      std::uint8_t* row =
          memory[locator.plane].data + std::ptrdiff_t{y} * memory[locator.plane].stride;
      for (int x = 0; x < component.width; ++x) {
        const SampleLocator::Location location = locator.find(x);
        const auto byte = [&](int i) -> std::uint8_t& {
          return row[location.byte + (location.big_endian ? location.length - 1 - i : i)];
        };
        std::uint32_t word = 0;
        for (int i = 0; i < location.length; ++i) word |= std::uint32_t{byte(i)} << (8 * i);
        if (!visit(component.at(x, y), word, location.shift)) continue;
        for (int i = 0; i < location.length; ++i)
          byte(i) = static_cast<std::uint8_t>(word >> (8 * i));
      }
    }
  }
}

}  // namespace

Model Format::model() const {
  if (samples.find('R') != std::string_view::npos) return Model::rgb;
  return samples == "Y" ? Model::grey : Model::ycbcr;
}

bool Format::has(int component) const {
  return samples.find(letter(*this, component)) != std::string_view::npos;
}

std::span<const Format, kFormatCount> formats() { return kFormats; }

const Format& format(std::string_view name) {
  const auto* found = std::ranges::find(kFormats, name, &Format::name);
  if (found == kFormats.end()) throw std::invalid_argument{"the reference lacks this format"};
  return *found;
}

Picture::Picture(const Format& kind, int width, int height) : format{kind} {
  for (int c = 0; c < 4; ++c) {
    const bool is_chroma = c == 1 || c == 2;
    const int across = is_chroma ? kind.across : 1;
    const int down = is_chroma ? kind.down : 1;
    if (kind.has(c)) components[c] = {(width + across - 1) / across, (height + down - 1) / down};
  }
}

void store(const Picture& picture, const Memory& memory) {
  const std::uint32_t ones = (1U << picture.format.depth) - 1;
  const bool shared = shares_words(picture.format);
  visit_words(picture, memory, [=](int value, std::uint32_t& word, int shift) {
    word = (shared ? word & ~(ones << shift) : 0) | static_cast<std::uint32_t>(value) << shift;
    return true;
  });
}

Picture load(const Format& kind, int width, int height, const Memory& memory) {
  Picture picture{kind, width, height};
  // A word that holds one sample is read whole, so that stray bits show.
  const bool shared = shares_words(kind);
  visit_words(picture, memory, [&](int& value, std::uint32_t& word, int shift) {
    const bool stray = !shared && word % (1U << shift) != 0;
    value = stray ? -1 : static_cast<int>(word >> shift & (shared ? 0x3ff : 0xffff));
    return false;
  });
  return picture;
}

}  // namespace reference
