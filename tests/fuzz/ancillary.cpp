// Fuzzes the parsers of ancillary packets, timecode packets, and each type of caption data.
#include "engine/sdi/ancillary/payloads.hpp"
#include "engine/standard/systems.hpp"
#include "fuzz/fuzz.hpp"

void fuzz::run(Input input) {
  using namespace itu;
  static PacketCoder coder;
  const Rational rate = kSystems.at(input.below(kSystems.size())).frame_rate;
  const auto type = static_cast<CaptionType>(1 + input.below(4));
  CaptionQueue queue{type};
  CaptionPacker packer;
  for (int frames = 0; !input.is_empty() && frames < 8; ++frames) {
    const std::span bytes = input.bytes(input.below(300));
    queue.take(bytes);
    for (const CaptionPacket& packet :
         queue.next_frame_packets(rate, static_cast<CaptionAmount>(input.below(2))))
      require(packet.type != CaptionType::cdp || Cdp::parse(packet.bytes));

    std::vector<Packet> packets;
    packer.pack({type, {bytes.begin(), bytes.end()}}, rate, packets);
    if (!packets.empty()) {
      std::vector<Packet> back;
      require(coder.decode(coder.encode(packets[0]), back) == 0 &&
              back.at(0).data == packets[0].data);
    }

    std::vector<Code> words{0, 0x3ff, 0x3ff};
    for (int count = input.below(64); count > 0; --count) words.push_back(input.below(1024));
    coder.decode(words, packets);
    captions_in(packets);
    const Packet any{PacketKind::timecode, {bytes.begin(), bytes.end()}};
    if (identifies(any, kSystems[0])) variant_in(any, kSystems[0]);
    if (const std::optional<Timecode> label = timecode_in(any, rate))
      require(timecode_in(timecode_packet(*label, rate, false), rate) == label);
  }
  queue.next_frame_packets(rate, CaptionAmount::all);
  require(queue.is_empty());
}
