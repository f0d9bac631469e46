#include "engine/rtp/frame_assembler.hpp"

#include <cstring>

namespace itu::rtp {

FrameAssembler::FrameAssembler(AssemblyTools& tools, const TargetPlanes& picture)
    : tools_{&tools},
      picture_{picture},
      rows_(tools.stream.group_rows()),
      missing_bytes_{tools.stream.frame_bytes()} {}

bool FrameAssembler::add(int row, int first_byte, std::span<const std::byte> part) {
  using Part = AssemblyTools::Part;
  auto& [partial, is_whole] = rows_[row];
  if (is_whole || part.empty()) return false;
  auto& spare = tools_->spare_rows;
  if (!partial && spare.empty()) {
    partial = std::make_unique<AssemblyTools::PartialRow>(
        AssemblyTools::PartialRow{LineBuffer<std::byte>{tools_->stream.row_bytes()}});
  } else if (!partial) {
    partial = std::move(spare.back());
    spare.pop_back();
  }
  const std::span<std::byte> bytes = partial->bytes.line();
  std::vector<Part>& parts = partial->parts;

  // Only the gaps are filled, so the first copy of a byte is the one that counts.
  const int end_byte = first_byte + static_cast<int>(part.size());
  const std::int64_t missing_before = missing_bytes_;
  const auto fill = [&](int from, int to) {
    if (from >= to) return;
    std::memcpy(&bytes[from], &part[from - first_byte], to - from);
    missing_bytes_ -= to - from;
  };
  const auto first_touched = std::ranges::lower_bound(parts, first_byte, {}, &Part::end);
  auto next = first_touched;
  Part joined{first_byte, first_byte};
  for (; next != parts.end() && next->first <= end_byte; ++next) {
    fill(joined.end, next->first);
    joined = {std::min(joined.first, next->first), next->end};
  }
  fill(joined.end, end_byte);
  joined.end = std::max(joined.end, end_byte);
  if (first_touched == next) {
    parts.insert(next, joined);
  } else {
    *first_touched = joined;
    parts.erase(first_touched + 1, next);
  }

  if (joined.end - joined.first == std::ssize(bytes)) {
    tools_->unpacker.unpack(bytes, row, picture_);
    is_whole = true;
    parts.clear();
    spare.push_back(std::move(partial));
  }
  return missing_bytes_ < missing_before;
}

void FrameAssembler::conceal(const std::optional<SourcePlanes>& previous) {
  GroupPacker& packer = tools_->packer;
  if (previous) packer.start(*previous);
  for (int row = 0; missing_bytes_ > 0; ++row) {
    if (!rows_[row].is_whole)
      add(row, 0, previous ? packer.pack(row) : packer.black(tools_->range));
  }
}

}  // namespace itu::rtp
