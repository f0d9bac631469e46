// Reads a small text file that a person has written, whichever way an editor saved it.
#pragma once

#include <filesystem>
#include <string>

namespace itu {

// Returns UTF-8 without a byte-order mark, in which every line ends with a line feed alone.
std::string plain_text(std::string bytes);

// Returns plain_text() of a file of up to 1 MiB. Otherwise it throws ReadError, whose message does
// not name the file. `kind` is what the file should be, such as "a key file".
std::string read_text_file(const std::filesystem::path& file, std::string_view kind);

}  // namespace itu
