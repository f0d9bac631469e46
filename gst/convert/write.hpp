// The end of a graph: from quantizers to a picture in memory.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "convert/quantizer.hpp"

namespace itu {

using Quantizers = std::array<std::optional<Quantizer>, kComponentCount>;

class RowWriter {
 public:
  RowWriter() = default;
  RowWriter(const RowWriter&) = delete;
  RowWriter& operator=(const RowWriter&) = delete;
  virtual ~RowWriter() = default;

  // Writes what belongs to luma row `y`. A subsampled row belongs to the first of its luma rows.
  virtual void write(const TargetPlanes& picture, int y) = 0;
};

using RowWriters = std::vector<std::unique_ptr<RowWriter>>;

// `components` has a quantizer for each component of the layout.
RowWriters make_writers(Graph& graph, const PixelLayout& layout, Size size,
                        const Quantizers& components);

}  // namespace itu
