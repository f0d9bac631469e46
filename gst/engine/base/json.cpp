// The escapes of JSON strings, and the spelling of numbers.
#include "engine/base/json.hpp"

#include <array>
#include <charconv>
#include <vector>

#include "engine/base/text.hpp"

namespace itu {

std::string json_string(std::string_view plain) {
  std::string quoted{'"'};
  for (const char c : plain) {
    if (c == '"' || c == '\\') quoted += '\\';
    if (static_cast<unsigned char>(c) < ' ') {
      quoted += formatted("\\u{:04x}", int{c});
    } else {
      quoted += c;
    }
  }
  return quoted += '"';
}

std::string csv_string(std::string_view plain) {
  // Without the apostrophe, a spreadsheet would run such text as a formula.
  const std::string guard = plain.find_first_of("=+-@\t\r") == 0 ? "'" : "";
  if (plain.find_first_of(",;\"\t\r\n") == std::string_view::npos)
    return guard + std::string{plain};
  std::string quoted = '"' + guard;
  for (const char c : plain) quoted.append(c == '"' ? 2 : 1, c);
  return quoted += '"';
}

std::string value_text(const RecordValue& value, std::string (*quote)(std::string_view)) {
  const auto text = [quote]<class T>(const T& held) -> std::string {
    if constexpr (std::is_same_v<T, std::string>) {
      return quote(held);
    } else if constexpr (std::is_same_v<T, bool>) {
      return held ? "true" : "false";
    } else {
      // Reports have the shortest form of a number. {fmt} would write 1e-04 as 0.0001.
      std::array<char, 32> digits{};
      return {digits.data(), std::to_chars(digits.begin(), digits.end(), held).ptr};
    }
  };
  return std::visit(text, value);
}

std::string json_members(const Record& record, std::string_view separator) {
  std::vector<std::string> members;
  for (const auto& [name, value] : record)
    members.push_back(formatted("{}: {}", json_string(name), value_text(value, json_string)));
  return joined(members, separator);
}

}  // namespace itu
