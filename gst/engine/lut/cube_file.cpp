#include "engine/lut/cube_file.hpp"

#include <glib.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <fstream>
#include <optional>

#include "engine/base/error.hpp"
#include "engine/lut/text_lines.hpp"

namespace itu {
namespace {

using Words = std::span<const std::string_view>;

// A message quotes no more of a word than this.
constexpr std::size_t kQuotedLength = 40;

double number_in(std::string_view word) {
  // No table needs more, and sums of such values cannot overflow a float.
  constexpr double kLargestValue = 1e12;
  const std::string_view digits = word.substr(word.starts_with('+') ? 1 : 0);
  double value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  // A number that is too small for a double is zero.
  const bool is_tiny =
      error == std::errc::result_out_of_range && digits.find('-', 1) != std::string_view::npos;
  if ((error == std::errc{} || is_tiny) && end == digits.data() + digits.size() &&
      std::abs(value) <= kLargestValue)
    return value;
  throw Error{"'{}' is not a number within {:g} of zero.{}", word.substr(0, kQuotedLength),
              kLargestValue,
              word.find(',') != std::string_view::npos
                  ? " Write a decimal point, and spaces between the numbers."
                  : " Export the table again."};
}

template <std::size_t Count>
std::array<double, Count> numbers_in(Words words, std::string_view subject) {
  std::array<double, Count> numbers{};
  for (std::size_t i = 0; i < std::min(Count, words.size()); ++i) numbers[i] = number_in(words[i]);
  if (words.size() != Count)
    throw Error{"{} needs {} number{}, not {}. Export the table again.", subject, Count,
                Count == 1 ? "" : "s", words.size()};
  return numbers;
}

double steepest_slope(const Lattice& lattice, int axes) {
  float step = 0;
  std::size_t stride = 1;
  for (int axis = 0; axis < axes; ++axis, stride *= lattice.size) {
    for (std::size_t i = 0; i < lattice.entries.size(); ++i) {
      if (i / stride % lattice.size == 0) continue;
      for (int c = 0; c < 3; ++c)
        step = std::max(step, std::abs(lattice.entries[i][c] - lattice.entries[i - stride][c]));
    }
  }
  double narrowest = lattice.high[0] - lattice.low[0];
  for (int c = 1; c < 3; ++c) narrowest = std::min(narrowest, lattice.high[c] - lattice.low[c]);
  return double{step} * (lattice.size - 1) / narrowest;
}

class CubeParser {
 public:
  LookupTable parse(TextLines& lines) {
    for (Words words = lines.next(); !words.empty(); words = lines.next()) {
      if (g_ascii_isalpha(words[0][0]) && !is_number_name(words[0])) {
        read_keyword(words[0], words.subspan(1));
      } else {
        read_row(words);
      }
    }
    if (expected_rows() == 0)
      throw Error{
          "The file ends without LUT_3D_SIZE or LUT_1D_SIZE. Check that it is a .cube file."};
    if (rows_ < expected_rows())
      throw Error{"The file ends after {} of its {} rows. Copy or export it again.", rows_,
                  expected_rows()};
    for (const auto& [lattice, axes] : {std::pair{&table_.curves, 1}, {&table_.cube, 3}}) {
      if (lattice->size > 0) lattice->steepest_slope = steepest_slope(*lattice, axes);
    }
    return std::move(table_);
  }

 private:
  static std::string in_capitals(std::string_view word) {
    std::string result{word};
    std::ranges::transform(result, result.begin(), g_ascii_toupper);
    return result;
  }
  static bool is_number_name(std::string_view word) {
    return in_capitals(word) == "NAN" || in_capitals(word) == "INF";
  }

  [[nodiscard]] std::int64_t expected_rows() const {
    const std::int64_t side = table_.cube.size;
    return table_.curves.size + side * side * side;
  }

  void read_keyword(std::string_view word, Words values) {
    const std::string keyword = in_capitals(word);
    if (keyword == "TITLE" || keyword.starts_with("TITLE\"")) return;
    if (keyword == "LUT_1D_SIZE") {
      read_size(table_.curves, keyword, values, kLargestCurves);
    } else if (keyword == "LUT_3D_SIZE") {
      read_size(table_.cube, keyword, values, kLargestCube);
    } else if (keyword == "DOMAIN_MIN" || keyword == "DOMAIN_MAX") {
      (keyword == "DOMAIN_MIN" ? domain_low_ : domain_high_) = numbers_in<3>(values, keyword);
    } else if (keyword == "LUT_1D_INPUT_RANGE" || keyword == "LUT_3D_INPUT_RANGE") {
      Lattice& lattice = keyword == "LUT_1D_INPUT_RANGE" ? table_.curves : table_.cube;
      const auto [low, high] = numbers_in<2>(values, keyword);
      lattice.low.fill(low);
      lattice.high.fill(high);
      check_domain(lattice);
    } else if (keyword == "LUT_IN_VIDEO_RANGE" || keyword == "LUT_OUT_VIDEO_RANGE") {
      numbers_in<0>(values, keyword);
      (keyword == "LUT_IN_VIDEO_RANGE" ? table_.takes_video_range : table_.gives_video_range) =
          true;
    } else {
      throw Error{
          "'{}' is no keyword of a .cube file. Remove the line, or start it with # if it is a "
          "comment.",
          word.substr(0, kQuotedLength)};
    }
    if (rows_ > 0) throw Error{"{} comes after the first row. Move it above the rows.", keyword};
  }

  static void read_size(Lattice& lattice, const std::string& keyword, Words values, int largest) {
    const double size = numbers_in<1>(values, keyword)[0];
    if (size < 2 || size > largest || size != std::floor(size))
      throw Error{"{} is {:g}. Export the table with a whole size from 2 to {}.", keyword, size,
                  largest};
    if (lattice.size != 0 && lattice.size != size)
      throw Error{"{} is given as {} and as {:g}. Remove the wrong one.", keyword, lattice.size,
                  size};
    lattice.size = static_cast<int>(size);
  }

  static void check_domain(const Lattice& lattice) {
    constexpr double kNarrowest = 1e-9;
    for (int c = 0; c < 3; ++c) {
      if (lattice.high[c] - lattice.low[c] < kNarrowest)
        throw Error{"The table's input runs from {:g} to {:g}. Give a maximum above the minimum.",
                    lattice.low[c], lattice.high[c]};
    }
  }

  // The domain belongs to the part that takes the picture.
  void start_rows() {
    if (expected_rows() == 0)
      throw Error{"A row comes before LUT_3D_SIZE or LUT_1D_SIZE. Check that it is a .cube file."};
    Lattice& first = table_.curves.size > 0 ? table_.curves : table_.cube;
    first.low = domain_low_.value_or(first.low);
    first.high = domain_high_.value_or(first.high);
    check_domain(first);
  }

  void read_row(Words words) {
    if (rows_ == 0) start_rows();
    const auto [red, green, blue] = numbers_in<3>(words, "A row");
    if (rows_ == expected_rows())
      throw Error{
          "The table has more than the {} rows of its size. Correct the size, or export it again.",
          rows_};
    (rows_++ < table_.curves.size ? table_.curves : table_.cube)
        .entries.push_back(
            {static_cast<float>(red), static_cast<float>(green), static_cast<float>(blue), 0});
  }

  LookupTable table_;
  std::optional<Vector3<double>> domain_low_;
  std::optional<Vector3<double>> domain_high_;
  std::int64_t rows_ = 0;
};

}  // namespace

LookupTable parse_cube(std::streambuf& text) {
  TextLines lines{text};
  try {
    return CubeParser{}.parse(lines);
  } catch (const Error& error) {
    throw Error{"line {}: {}", std::max<std::int64_t>(lines.number(), 1), error.what()};
  }
}

LookupTable read_cube_file(const std::filesystem::path& name) {
  // To open a pipe or a device could block for ever.
  if (std::error_code unknown; exists(name, unknown) && !is_regular_file(name, unknown))
    throw ReadError{"The table '{}' is not a file. Give the name of a .cube file.", name.string()};
  std::filebuf file;
  if (file.open(name, std::ios::in | std::ios::binary) == nullptr)
    throw ReadError{"The table '{}' cannot be opened: {}. Check its name.", name.string(),
                    g_strerror(errno)};
  try {
    return parse_cube(file);
  } catch (const Error& error) {
    throw ReadError{"The table '{}', {}", name.string(), error.what()};
  }
}

}  // namespace itu
