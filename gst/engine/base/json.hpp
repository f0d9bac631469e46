// Writes records as JSON. The text is the same in every locale.
#pragma once

#include <string>
#include <string_view>

#include "engine/base/record.hpp"

namespace itu {

// Returns a value as JSON or CSV writes it. The two differ only in strings, which `quote` handles.
std::string value_text(const RecordValue& value, std::string (*quote)(std::string_view));

// Returns the string in quotes, with JSON's escapes.
std::string json_string(std::string_view plain);
// Returns the string as a cell of CSV, which a spreadsheet cannot take for a formula.
std::string csv_string(std::string_view plain);
// Returns the members of a JSON object, without its braces.
std::string json_members(const Record& record, std::string_view separator);

}  // namespace itu
