#include "engine/lut/text_lines.hpp"

#include "engine/base/error.hpp"

namespace itu {
namespace {

constexpr int kEnd = std::streambuf::traits_type::eof();

}  // namespace

TextLines::TextLines(std::streambuf& text) : text_{text}, ahead_{text.sbumpc()} {
  const int second = text.sgetc();
  if (ahead_ == 0xef && second == 0xbb) {
    text.sbumpc();
  } else if (ahead_ == 0xff && second == 0xfe) {
    units_ = Units::little_endian;
  } else if (ahead_ == 0xfe && second == 0xff) {
    units_ = Units::big_endian;
  } else {
    return;
  }
  text.sbumpc();
  ahead_ = next_character();
}

int TextLines::next_character() {
  const int first = text_.sbumpc();
  if (units_ == Units::bytes) return first;
  const int second = text_.sbumpc();
  if (second == kEnd) return kEnd;
  return units_ == Units::little_endian ? second << 8 | first : first << 8 | second;
}

std::span<const std::string_view> TextLines::next() {
  words_.clear();
  while (words_.empty() && ahead_ != kEnd) {
    ++number_;
    line_.clear();
    bool is_comment = false;
    for (; ahead_ != kEnd && ahead_ != '\n' && ahead_ != '\r'; ahead_ = next_character()) {
      is_comment = is_comment || ahead_ == '#';
      if (is_comment) continue;
      if (line_.size() == kLongestLine)
        throw Error{"The line has more than {} characters. Check that the file is a table.",
                    kLongestLine};
      // What is not printable becomes a question mark, so that a message can quote it.
      line_ += ahead_ == '\t'                   ? ' '
               : ahead_ >= ' ' && ahead_ <= '~' ? static_cast<char>(ahead_)
                                                : '?';
    }
    const bool is_return = ahead_ == '\r';
    ahead_ = next_character();
    if (is_return && ahead_ == '\n') ahead_ = next_character();

    const std::string_view line = line_;
    for (std::size_t start = line.find_first_not_of(' '); start != std::string_view::npos;) {
      const std::size_t end = line.find(' ', start);
      words_.push_back(line.substr(start, end - start));
      start = line.find_first_not_of(' ', end);
    }
  }
  return words_;
}

}  // namespace itu
