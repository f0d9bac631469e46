// Reads a .cube file, in Adobe's dialect or in Resolve's.
#pragma once

#include <filesystem>
#include <streambuf>

#include "engine/convert/light/lookup_table.hpp"

namespace itu {

// These are the limits of Adobe's specification.
inline constexpr int kLargestCurves = 65536;
inline constexpr int kLargestCube = 256;

// Throws Error, which starts with the number of the line. Memory is taken only for rows that are
// there, whatever size the file claims.
LookupTable parse_cube(std::streambuf& text);

// Throws ReadError, which names the file.
LookupTable read_cube_file(const std::filesystem::path& name);

}  // namespace itu
