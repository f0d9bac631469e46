// What the packets carry: the payload identifier, timecode and captions.
#pragma once

#include "engine/sdi/ancillary/caption_queue.hpp"
#include "engine/sdi/ancillary/packets.hpp"
#include "engine/standard/system.hpp"
#include "engine/standard/timecode.hpp"

namespace itu {

// ST 352.
Packet payload_id(const System& system, Aspect aspect);
// By its rate and by how its pictures are captured, which is all that a raster does not show.
bool identifies(const Packet& payload, const System& system);
Aspect aspect_in(const Packet& payload);

// ST 12-2, as vertical interval timecode. Above 30 frames/s it counts pairs, and marks the second
// of each as a second field.
Packet timecode_packet(const Timecode& label, const Rational& rate, bool is_second_field);
// Empty if it is no label at that rate.
std::optional<Timecode> timecode_in(const Packet& packet, const Rational& rate);

// ST 334 has CEA-608 with its field, and CEA-708 in CDPs, so the raw forms are wrapped.
class CaptionPacker {
 public:
  // False if some of it is malformed, and left out.
  bool pack(const CaptionPacket& captions, const Rational& rate, std::vector<Packet>& packets);

 private:
  std::uint16_t sequence_ = 0;
};

std::vector<CaptionPacket> captions_in(std::span<const Packet> packets);

}  // namespace itu
