// The reader of .cube files: the ways in which they are saved, and the ways in which they are
// wrong.
#include <sstream>

#include "engine/lut/cube_file.hpp"
#include "support/test.hpp"

namespace {

using namespace std::string_literals;

itu::LookupTable parse(const std::string& text) {
  std::stringbuf buffer{text};
  return itu::parse_cube(buffer);
}

std::string replaced(std::string text, const std::string& old, const std::string& with) {
  for (std::size_t at = text.find(old); at != std::string::npos;
       at = text.find(old, at + with.size()))
    text.replace(at, old.size(), with);
  return text;
}

std::string in_utf16(const std::string& ascii, bool is_little_endian) {
  std::string result = is_little_endian ? "\xff\xfe" : "\xfe\xff";
  for (const char letter : ascii)
    result += is_little_endian ? std::string{letter, '\0'} : std::string{'\0', letter};
  return result;
}

constexpr const char* kRows =
    "0 0 0\n0.5 0 0\n0 1 0\n0.5 1 0\n0 0 -0.25\n0.5 0 -0.25\n0 1 -0.25\n0.5 1 -0.25\n";

TEST(lut, a_table_reads_the_same_however_it_was_saved) {
  const std::string clean = "LUT_3D_SIZE 2\n"s + kRows;
  const std::vector<itu::Lattice::Entry> wanted = parse(clean).cube.entries;
  EXPECT_EQ(wanted.size(), 8U);
  EXPECT_EQ(wanted[5], {0.5, 0, -0.25, 0});
  for (const std::string& text :
       {replaced(clean, "\n", "\r\n"), replaced(clean, "\n", "\r"), "\xef\xbb\xbf" + clean,
        replaced(clean, " ", "\t"), replaced(clean, "\n", "  \n\n \t"),
        clean.substr(0, clean.size() - 1), "# caf\xe9 \x93\xfa\x96\x7b\0\n"s + clean,
        replaced(clean, "\n", " # note\n"), "#" + std::string(100000, 'x') + "\n" + clean,
        "TITLE \"a # b\"\ntitle \"Bj\xc3\xb6rk\"\n" + clean,
        replaced(clean, "LUT_3D_SIZE", "lut_3d_size"), replaced(clean, "0.5", "+5.0E-01"),
        replaced(clean, "0.5", ".5"), replaced(clean, "0 0 0", "1e-400 -0 0.0"),
        in_utf16(replaced(clean, "\n", "\r\n"), true), in_utf16(clean, false)}) {
    support::set_context(text.substr(0, 60));
    EXPECT(parse(text).cube.entries == wanted);
  }
}

TEST(lut, a_wrong_table_is_refused_with_its_line) {
  const std::string head = "# one\r\nLUT_3D_SIZE 2\r\n";
  const std::vector<std::array<std::string, 3>> cases{
      {"", "line 1:", "LUT_3D_SIZE"},
      {head + "0 0 0\n", "line 3:", "1 of its 8 rows"},
      {"LUT_3D_SIZE 256\n0 0 0\n", "line 2:", "1 of its 16777216 rows"},
      {head + kRows + "\n1 1 1\n", "line 12:", "more than the 8 rows"},
      {"\nLUT_3D_SIZE 257\n", "line 2:", "2 to 256"},
      {"LUT_1D_SIZE 65537\n", "line 1:", "2 to 65536"},
      {"LUT_3D_SIZE 1\n", "line 1:", "2 to 256"},
      {"LUT_3D_SIZE 2.5\n", "line 1:", "whole size"},
      {head + "LUT_3D_SIZE 3\n", "line 3:", "as 2 and as 3"},
      {head + "0 0\n", "line 3:", "3 numbers, not 2"},
      {head + "0,5 0 0\n", "line 3:", "decimal point"},
      {head + "nan 0 0\n", "line 3:", "not a number"},
      {head + "0 1e999 0\n", "line 3:", "not a number"},
      {"0 0 0\n", "line 1:", "before LUT_3D_SIZE"},
      {head + "0 0 0\nDOMAIN_MAX 2 2 2\n", "line 4:", "after the first row"},
      {head + "DOMAIN_MIN 0 1 0\n" + kRows, "line 4:", "maximum above the minimum"},
      {head + "GAMMA 2.4\n", "line 3:", "'GAMMA' is no keyword"},
      {std::string(100000, '\0'), "line 1:", "4096 characters"}};
  for (const auto& [text, line, cause] : cases) {
    support::set_context(cause);
    std::vector<std::string> errors;
    try {
      parse(text);
    } catch (const itu::Error& error) {
      errors.emplace_back(error.what());
    }
    EXPECT_SAYS(errors, line, cause);
  }
}

}  // namespace
