// The end of a conversion: from lines of codes to a picture in memory.
#pragma once

#include <memory>
#include <vector>

#include "engine/image/row_graph.hpp"

namespace itu {

// Where each component's codes go: a row of the picture, or a line that a packer takes from there.
struct RowTargets {
  TargetPlanes picture;
  std::array<std::span<Code>, kComponentCount> codes;
};

// Both functions take a luma row. A subsampled row belongs to the first of its luma rows.
class Packer {
 public:
  Packer() = default;
  Packer(const Packer&) = delete;
  Packer& operator=(const Packer&) = delete;
  virtual ~Packer() = default;

  // Says where the codes of its components go.
  virtual void open(int y, RowTargets& targets) = 0;
  virtual void pack(int y, const TargetPlanes& picture) = 0;
};

// For the layout's planes from `first_plane` on.
std::vector<std::unique_ptr<Packer>> make_packers(RowGraph& graph, const PixelLayout& layout,
                                                  Size size, int first_plane);

}  // namespace itu
