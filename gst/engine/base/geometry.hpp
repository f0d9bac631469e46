// Sizes and ranges of rows, in samples.
#pragma once

namespace itu {

struct Size {
  int width = 0;
  int height = 0;
  friend constexpr bool operator==(const Size&, const Size&) = default;
};

// Picture rows from `first` up to, but not including, `end`.
struct RowSpan {
  int first = 0;
  int end = 0;
};

}  // namespace itu
