// Figures as text, the same in every locale.
#pragma once

#include <string>
#include <string_view>

#include "engine/base/record.hpp"

namespace itu {

// `quote` is for a string.
std::string spelled(const RecordValue& figure, std::string (*quote)(std::string_view));

std::string json_string(std::string_view plain);
// The members of an object, without its braces.
std::string json_members(const Record& record, std::string_view separator);

}  // namespace itu
