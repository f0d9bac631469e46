// The contents of ancillary packets: the payload identifier, timecode and captions.
#pragma once

#include "engine/sdi/ancillary/caption_queue.hpp"
#include "engine/sdi/ancillary/packets.hpp"
#include "engine/standard/system.hpp"
#include "engine/standard/timecode.hpp"

namespace itu {

// True if the system needs the interface at 3 Gbit/s.
bool is_3g(const System& system);
// Makes the payload identifier of SMPTE ST 352.
Packet payload_id(const System& system, SystemVariant variant);
// True if the identifier has the system's frame rate, and agrees on whether the pictures are
// progressive. The raster itself shows everything else.
bool identifies(const Packet& payload, const System& system);
SystemVariant variant_in(const Packet& payload, const System& system);

// Makes a packet of SMPTE ST 12-2 with vertical interval timecode (VITC). Above 30 frames/s it
// counts pairs of frames, and marks the second frame of a pair as a second field.
Packet timecode_packet(const Timecode& label, const Rational& rate, bool is_second_field);
// Returns nothing unless the packet holds LTC or VITC that is valid at that rate.
std::optional<Timecode> timecode_in(const Packet& packet, const Rational& rate);

// Makes caption packets of SMPTE ST 334. That standard carries CEA-608 only with a field byte, and
// CEA-708 only in CDPs, so this class adds those to raw captions.
class CaptionPacker {
 public:
  // Appends to `packets`. Returns false if some data is malformed, and so was left out.
  bool pack(const CaptionPacket& captions, const Rational& rate, std::vector<Packet>& packets);

 private:
  std::uint16_t sequence_ = 0;
};

// Returns each CDP, and then one packet with all the CEA-608 pairs.
std::vector<CaptionPacket> captions_in(std::span<const Packet> packets);

}  // namespace itu
