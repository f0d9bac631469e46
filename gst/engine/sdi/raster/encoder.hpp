// Whole rasters from pictures.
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
    bool dropped_captions = false;  // there was no room for all
  };

  // The pictures are 4:2:2 of up to 10 bits. The line before the first counts as blank.
  RasterEncoder(const System& system, Aspect aspect, RasterPacking packing);

  [[nodiscard]] std::size_t frame_bytes() const;

  // `picture` has been started.
  Outcome encode(const RowReader& picture, const AncillaryData& ancillary,
                 std::span<std::byte> out);

 private:
  void blank(std::span<Code> words);
  void put_both(int sample, std::span<const Code> words);
  // Gives the sample after it.
  int put_packet(int sample, const Packet& packet);
  void put_blanking_packets(int line, const std::optional<Timecode>& timecode);
  void put_captions(std::span<const Packet>& captions);

  RasterLayout layout_;
  RasterPacking packing_;
  Packet payload_;
  const RasterKernels& kernels_ = kernels_of<RasterKernels>();
  PacketCoder coder_;
  LineCrc crc_;
  LineBuffer<Code> line_;
  int blanking_used_ = kBlankingAt;  // up to this sample, by the last line's packets
};

}  // namespace itu
