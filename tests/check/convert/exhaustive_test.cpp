// Every input code, for each pair of R'G'B', BT.601 and BT.709.
#include <algorithm>

#include "support/conversions.hpp"

namespace {

using namespace reference;

constexpr std::array kColours{Colour{kFull, kRgb}, Colour{kLimited, kMatrix601},
                              Colour{kLimited, kMatrix709}, Colour{kLimited, kRgb}};

// One picture for each value of the first component; the others run across and down it.
template <class Word>
class Sweep {
 public:
  static constexpr int kDepth = sizeof(Word) == 1 ? 8 : 10;
  static constexpr int kSide = 1 << kDepth;

  Sweep(const Colour& in, const Colour& out)
      : in_{in}, out_{out}, harness_{"ituconvert", caps(in), caps(out)} {}

  void run() {
    const Triple<AffineRow> rows = exact_rows(in_, kDepth, out_, kDepth);
    std::vector<Word> words(3 * kArea);
    for (std::size_t i = 0; i < kArea; ++i) {
      words[plane(in_, 1) + i] = static_cast<Word>(i % kSide);
      words[plane(in_, 2) + i] = static_cast<Word>(i / kSide);
    }
    for (int first = 0; first < kSide; ++first) {
      std::fill_n(&words[plane(in_, 0)], kArea, first);
      const support::Owned<GstBuffer> in{
          gst_buffer_new_memdup(words.data(), words.size() * sizeof(Word))};
      const support::Owned<GstBuffer> out = harness_.push(in.get());
      EXPECT(out);
      for (int c = 0; c < 3; ++c) check(out.get(), rows[c], c, first);
    }
  }

 private:
  static constexpr std::size_t kArea = std::size_t{kSide} * kSide;

  static std::string caps(const Colour& colour) {
    const std::string format =
        itu::formatted("{}{}", colour.is_rgb() ? "GBR" : "Y444", kDepth == 8 ? "" : "_10LE");
    return support::caps(format, kSide, kSide, "colorimetry=" + colour.field());
  }
  static std::size_t plane(const Colour& colour, int c) {
    return (colour.is_rgb() ? (c + 2) % 3 : c) * kArea;
  }

  void check(GstBuffer* buffer, const AffineRow& row, int c, int first) {
    gst_buffer_extract(buffer, plane(out_, c) * sizeof(Word), got_.data(), kArea * sizeof(Word));
    EXPECT(row.bottom < BigInt{1} << 48);
    const auto bottom = static_cast<std::int64_t>(row.bottom);
    const auto step = static_cast<std::int64_t>(row.gains[1]);
    const int low = clip_to_video_data(0, out_, kDepth);
    const int high = clip_to_video_data(kSide, out_, kDepth);
    for (int y = 0; y < kSide; ++y) {
      auto top = static_cast<std::int64_t>(row.constant + row.gains[0] * first + row.gains[2] * y);
      for (int x = 0; x < kSide; ++x, top += step) {
        // The floor of top / bottom, without a division.
        const int code = got_[y * kSide + x];
        const std::int64_t rest = top - code * bottom;
        if (code < low || code > high || (rest < 0 && code != low) ||
            (rest >= bottom && code != high)) {
          support::fail(__FILE__, __LINE__,
                        itu::formatted("{} {} {} gives {} in component {}", first, x, y, code, c));
        }
      }
    }
  }

  Colour in_;
  Colour out_;
  support::Harness harness_;
  std::vector<Word> got_ = std::vector<Word>(kArea);
};

template <class Word>
void sweep_pair(int index) {
  const Colour& in = kColours.at(index / 3);
  const Colour& out = kColours.at((index / 3 + 1 + index % 3) % 4);
  support::set_context(in.field() + " to " + out.field());
  Sweep<Word>{in, out}.run();
}

// The fused kernels take 4:2:2, where luma's change depends on the sum of two chroma samples. One
// picture has every pair of such sums, and at even pixels every pair of samples.
LOOP_TEST(exhaustive, all_chroma_sums_give_the_formula_in_422, 4) {
  const Format& kind = format(index < 2 ? "Y42B" : "I422_10LE");
  const int top = (1 << kind.depth) - 1;
  support::Random random{static_cast<unsigned>(index)};
  Picture picture = support::noise(kind, 4 * (top + 1), 2 * (top + 1), random);
  for (int y = 0; y < picture.height(); ++y) {
    for (int x = 0; x < picture.width() / 2; ++x) {
      picture.components[1].at(x, y) = x / 2;
      picture.components[2].at(x, y) = std::min(y / 2 + (y & x & 1), top);
    }
  }
  const ColourSpec in{kColours.at(1 + index % 2), {}};
  support::expect_exact(picture, kind, {in, {kColours.at(2 - index % 2), {}}, {}, {}});
  if (kind.depth == 8)
    support::expect_exact(picture, format("BGRx"), {in, {kColours[0], {}}, {}, {}});
}

// Every colour, against the fused kernels between 32-bit RGB and 4:2:2.
LOOP_TEST(slow, all_8_bit_colours_give_the_formula_in_422, 4) {
  const ColourSpec ycbcr{kColours.at(1 + index % 2), {}};
  const ColourSpec rgb{kColours[0], {}};
  const bool from_rgb = index < 2;
  for (int first = 0; first < 256; ++first) {
    Picture picture{format(from_rgb ? "BGRx" : "Y42B"), 1024, 256};
    std::ranges::fill(picture.components[0].values, first);
    for (const int c : {1, 2}) {
      Array2<int>& part = picture.components[c];
      for (int i = 0; i < part.width * part.height; ++i) {
        part.values[i] = c == 1 ? i % part.width * 256 / part.width : i / part.width;
      }
    }
    const ConversionSpec job{from_rgb ? rgb : ycbcr, from_rgb ? ycbcr : rgb, {}, {}};
    support::expect_exact(picture, format(from_rgb ? "I422_10LE" : "BGRx"), job);
  }
}

LOOP_TEST(exhaustive, all_8_bit_inputs_give_the_formula, 12) { sweep_pair<std::uint8_t>(index); }
LOOP_TEST(slow, all_10_bit_inputs_give_the_formula, 12) { sweep_pair<std::uint16_t>(index); }

}  // namespace
