// Packs lines of codes into a picture in memory.
#pragma once

#include <memory>
#include <vector>

#include "engine/image/row_graph.hpp"

namespace itu {

// Where the codes of each component must be written. That is either a row of the picture itself, or
// a line that a packer then packs.
struct RowTargets {
  TargetPlanes picture;
  std::array<std::span<Code>, kComponentCount> codes;
};

// Writes one plane. For each row, call open(), write the codes, and call pack(). Both take the
// number of a luma row. A subsampled row belongs to the first of its luma rows.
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

// Makes a packer for each plane from `first_plane` on. A format that is not in our table gets one
// packer for all its planes.
std::vector<std::unique_ptr<Packer>> make_packers(RowGraph& graph, const PixelLayout& layout,
                                                  Size size, int first_plane);

}  // namespace itu
