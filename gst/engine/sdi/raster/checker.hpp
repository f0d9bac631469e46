// Checks the timing references, line numbers and CRCs of each frame, and collects its packets.
#pragma once

#include "engine/sdi/raster/crc.hpp"
#include "engine/sdi/raster/line_finder.hpp"
#include "engine/sdi/raster/raster_errors.hpp"

namespace itu {

struct FrameStatus {
  RasterErrors errors;
  std::vector<Packet> packets;
  std::vector<bool> valid_rows;  // A picture row is false if it is missing or damaged.
  bool is_damaged = false;       // The picture or the packets may differ from what was sent.
};

// For each frame, call begin(), then take() for each line in rising order, and then end(). A line's
// CRC arrives with the next line, which may belong to the next frame.
class FrameChecker {
 public:
  explicit FrameChecker(PacketCoder& coder) : coder_{coder} {}

  // Lines before `first_line` do not count as missing.
  void begin(const System& system, int first_line);
  void take(int line, std::span<const Code> words);
  // Call this when the CRC of the last line taken is wrong, or will never arrive.
  void mark_last_line_damaged();
  // The CRC of the last line will not be checked. This is for the join between two dumps.
  void forget_last_line() { last_line_.reset(); }
  RasterErrors& errors() { return status_.errors; }
  FrameStatus end();

 private:
  void check_reference(std::span<const Code> words, std::span<const Code> expected);

  std::optional<RasterLayout> layout_;
  LineCrc crc_;
  PacketCoder& coder_;
  std::optional<int> last_line_;  // `crc_` holds the active words of this line.
  int lines_missing_ = 0;
  bool has_lines_ = false;  // This frame has had a line, so `last_line_` belongs to it.
  FrameStatus status_;
};

}  // namespace itu
