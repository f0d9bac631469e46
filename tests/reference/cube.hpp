// A look-up table in double precision, and the text of its .cube file.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "reference/colour.hpp"

namespace reference {

struct Cube {
  int axes = 3;  // This is 1 for curves.
  int size = 0;
  Triple<double> low{0, 0, 0};
  Triple<double> high{1, 1, 1};
  std::vector<Triple<double>> rows{};

  // Fills the rows from a function of the input, to the six decimals that rows_text() writes.
  Cube& sample(const std::function<Triple<double>(const Triple<double>&)>& function);
  [[nodiscard]] std::string rows_text() const;
  // Returns a whole file in Adobe's dialect.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] Triple<double> at(const Triple<double>& rgb, bool is_trilinear = false) const;
};

}  // namespace reference
