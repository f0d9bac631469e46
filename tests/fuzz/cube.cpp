// Fuzzes the reader of .cube files, and takes colours through each table that it accepts.
#include <cmath>
#include <sstream>

#include "engine/base/error.hpp"
#include "engine/convert/light/path.hpp"
#include "engine/lut/cube_file.hpp"
#include "fuzz/fuzz.hpp"

void fuzz::run(Input input) {
  using namespace itu;
  const std::span bytes = input.bytes(SIZE_MAX);
  std::stringbuf text{std::string{bytes.begin(), bytes.end()}};
  TableSettings settings;
  try {
    settings.table = std::make_shared<const LookupTable>(parse_cube(text));
  } catch (const Error& error) {
    return require(std::string_view{error.what()}.starts_with("line "));
  }
  for (const Interpolation interpolation : {Interpolation::tetrahedral, Interpolation::trilinear}) {
    settings.interpolation = interpolation;
    for (const double level : {-3.0, 0.0, 0.4, 1.0, 3.0}) {
      for (const double value :
           convert_colour(plan_table_path(settings, Range::limited), {level, 1 - level, level / 2}))
        require(std::isfinite(value));
    }
  }
}
