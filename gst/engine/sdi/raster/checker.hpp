// Checks the lines of one frame after another, and collects their packets.
#pragma once

#include "engine/sdi/raster/crc.hpp"
#include "engine/sdi/raster/line_finder.hpp"
#include "engine/sdi/raster/raster_errors.hpp"

namespace itu {

struct FrameStatus {
  RasterErrors errors;
  std::vector<Packet> packets;
  std::vector<bool> valid_rows;
  bool is_damaged = false;  // its picture or its packets may not be what was sent
};

class FrameChecker {
 public:
  explicit FrameChecker(PacketCoder& coder) : coder_{coder} {}

  // Lines before `first_line` are not missed.
  void begin(const System& system, int first_line);
  // In rising order.
  void take(int line, std::span<const Code> words);
  // The last line has no CRC to vouch for it.
  void distrust_last();
  void forget_last() { last_line_.reset(); }
  RasterErrors& errors() { return found_.errors; }
  FrameStatus end();

 private:
  void check_reference(std::span<const Code> words, std::span<const Code> expected);

  std::optional<RasterLayout> layout_;
  LineCrc crc_;
  PacketCoder& coder_;
  std::optional<int> last_line_;  // whose picture the CRC holds
  int lines_due_ = 0;
  bool has_lines_ = false;
  FrameStatus found_;
};

}  // namespace itu
