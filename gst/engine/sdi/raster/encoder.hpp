// Encodes pictures, timecode and captions as whole frames of digital raster.
#pragma once

#include "engine/image/rows.hpp"
#include "engine/sdi/ancillary/payloads.hpp"
#include "engine/sdi/kernels/kernels.hpp"
#include "engine/sdi/raster/crc.hpp"
#include "engine/sdi/raster/packing.hpp"

namespace itu {

struct AncillaryData {
  std::optional<Timecode> timecode;
  std::vector<Packet> captions;
};

class RasterEncoder {
 public:
  struct Outcome {
    bool clipped_reserved_codes = false;
    bool dropped_captions = false;  // The vertical blanking had no room for all of them.
  };

  // The pictures must be 4:2:2 with up to 10 bits. For the first CRC, the line before the first
  // frame counts as blank.
  RasterEncoder(const System& system, SystemVariant variant, RasterPacking packing);

  [[nodiscard]] std::size_t frame_bytes() const;

  // The caller must have called start() on `picture`. `out` has frame_bytes() bytes.
  Outcome encode(const RowReader& picture, const AncillaryData& ancillary,
                 std::span<std::byte> out);

 private:
  void put_in_both_streams(int sample, std::span<const Code> words);
  // Returns the position of the sample after the packet.
  int put_packet(int sample, const Packet& packet);
  void put_blanking_packets(int line, const std::optional<Timecode>& timecode);
  // Writes as many packets as the line can hold, and removes them from `captions`.
  void put_captions(std::span<const Packet>& captions);

  RasterLayout layout_;
  RasterPacking packing_;
  Packet payload_;
  const RasterKernels& kernels_ = kernels_of<RasterKernels>();
  PacketCoder coder_;
  LineCrc crc_;
  LineBuffer<Code> line_;
  int blanking_used_ = kBlankingStart;  // The last line's packets end at this sample.
};

}  // namespace itu
