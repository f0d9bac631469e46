// Puts the parts of rows together as they arrive, in any order. A row is unpacked into the picture
// as soon as it is whole, while its bytes are still in the processor's cache.
#pragma once

#include <vector>

#include "engine/rtp/group_rows.hpp"

namespace itu::rtp {

// What the assemblers of one stream share.
struct AssemblyTools {
  AssemblyTools(const VideoStream& video, GstVideoFormat format, Range video_range)
      : stream{video}, range{video_range}, packer{video, format}, unpacker{video, format} {}

  // The bytes of a row from `first` up to `end`.
  struct Part {
    int first;
    int end;
  };
  struct PartialRow {
    LineBuffer<std::byte> bytes;
    std::vector<Part> parts{};  // They are in order, and no two touch.
  };

  VideoStream stream;
  Range range;
  GroupPacker packer;
  GroupUnpacker unpacker;
  std::vector<std::unique_ptr<PartialRow>> spare_rows;
};

class FrameAssembler {
 public:
  // `tools` must outlive this object.
  FrameAssembler(AssemblyTools& tools, const TargetPlanes& picture);

  // The part must lie inside the row. Returns false if it has all arrived before.
  bool add(int row, int first_byte, std::span<const std::byte> part);
  [[nodiscard]] std::int64_t missing_bytes() const { return missing_bytes_; }
  [[nodiscard]] bool has_any_of(int row) const { return rows_[row].is_whole || rows_[row].partial; }
  // Fills all that is missing from `previous`, or with black if there is none.
  void conceal(const std::optional<SourcePlanes>& previous);

 private:
  struct Row {
    std::unique_ptr<AssemblyTools::PartialRow> partial;
    bool is_whole = false;
  };

  AssemblyTools* tools_;
  TargetPlanes picture_;
  std::vector<Row> rows_;
  std::int64_t missing_bytes_;
};

}  // namespace itu::rtp
