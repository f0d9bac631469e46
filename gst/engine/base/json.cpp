#include "engine/base/json.hpp"

#include <array>
#include <charconv>
#include <vector>

#include "engine/base/error.hpp"

namespace itu {

std::string json_string(std::string_view plain) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string quoted{'"'};
  for (const char c : plain) {
    if (c == '"' || c == '\\') quoted += '\\';
    if (static_cast<unsigned char>(c) < ' ') {
      quoted += formatted("\\u00{}{}", kDigits[c >> 4], kDigits[c & 15]);
    } else {
      quoted += c;
    }
  }
  return quoted += '"';
}

std::string spelled(const RecordValue& figure, std::string (*quote)(std::string_view)) {
  const auto spell = [quote]<class T>(const T& value) -> std::string {
    if constexpr (std::is_same_v<T, std::string>) {
      return quote(value);
    } else if constexpr (std::is_same_v<T, bool>) {
      return value ? "true" : "false";
    } else {
      std::array<char, 32> digits{};
      return {digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr};
    }
  };
  return std::visit(spell, figure);
}

std::string json_members(const Record& record, std::string_view separator) {
  std::vector<std::string> members;
  for (const auto& [name, value] : record) {
    members.push_back(json_string(name).append(": ").append(spelled(value, json_string)));
  }
  return joined(members, separator);
}

}  // namespace itu
