// Reads a text file as the words of each line, whichever way an editor saved it.
#pragma once

#include <cstdint>
#include <span>
#include <streambuf>
#include <string>
#include <string_view>
#include <vector>

namespace itu {

// Lines end with LF, CRLF or CR. A byte-order mark selects UTF-8 or UTF-16. Only ASCII has a
// meaning, so comments may be in any encoding. A comment starts with # and runs to the end of its
// line.
class TextLines {
 public:
  // This is the most characters that a line may have before its comment.
  static constexpr std::size_t kLongestLine = 4096;

  explicit TextLines(std::streambuf& text);

  // Moves to the next line that has words, and returns them. They are empty at the end of the text.
  // Throws Error if the line is too long.
  std::span<const std::string_view> next();
  // This counts from one.
  [[nodiscard]] std::int64_t number() const { return number_; }

 private:
  enum class Units { bytes, little_endian, big_endian };

  int next_character();

  std::streambuf& text_;
  Units units_ = Units::bytes;
  int ahead_;  // This is the first character that no line has taken yet.
  std::int64_t number_ = 0;
  std::string line_;
  std::vector<std::string_view> words_;
};

}  // namespace itu
