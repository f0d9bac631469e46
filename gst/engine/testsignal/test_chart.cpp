// Encodes and decodes the origin and the frame number that the test chart carries.
#include "engine/testsignal/test_chart.hpp"

#include "engine/standard/systems.hpp"

namespace itu::chart {
namespace {

constexpr int kCrcBits = 12;

// Appends a CRC-12. It starts from all ones, so that a blank code is not valid.
std::uint64_t with_crc(std::uint64_t data) {
  unsigned crc = 0xfff;
  for (int bit = 63 - kCrcBits; bit >= 0; --bit)
    crc = (crc << 1 ^ ((crc >> (kCrcBits - 1) ^ data >> bit) & 1) * 0x80f) & 0xfff;
  return data << kCrcBits | crc;
}

// Calls `visit(member, bits, lowest value)` for each field of the code, from the high bits down.
template <class AnyOrigin, class Visit>
void for_each_part(AnyOrigin& origin, Visit visit) {
  visit(origin.system, 6, 0);
  visit(origin.size.width, 14, 1);
  visit(origin.size.height, 14, 1);
  visit(origin.is_interlaced, 1, 0);
  visit(origin.order, 1, 0);
  visit(origin.depth, 4, 1);
  visit(origin.model, 2, 0);
  visit(origin.range, 1, 1);
  visit(origin.transfer, 5, 0);
  visit(origin.primaries, 4, 0);
}

}  // namespace

const System* Origin::named_system() const {
  return system > 0 && system <= std::ssize(kSystems) ? &kSystems.at(system - 1) : nullptr;
}

std::uint64_t Origin::code() const {
  std::uint64_t data = 0;
  for_each_part(*this, [&](auto value, int bits, int least) {
    data = data << bits | static_cast<unsigned>(static_cast<int>(value) - least);
  });
  return with_crc(data);
}

std::optional<Origin> Origin::from_code(std::uint64_t code) {
  if (with_crc(code >> kCrcBits) != code) return std::nullopt;
  Origin origin;
  for_each_part(origin, [&]<class Part>(Part& part, int bits, int least) {
    part = static_cast<Part>((code >> (64 - bits)) + least);
    code <<= bits;
  });
  const bool is_known = origin.model <= ColourModel::grey && origin.transfer > Transfer::unknown &&
                        origin.transfer <= Transfer::bt601 &&
                        origin.primaries > Primaries::unknown &&
                        origin.primaries <= Primaries::ebu3213 && origin.size.height >= kRows;
  return is_known ? std::optional{origin} : std::nullopt;
}

std::uint32_t frame_code(FrameNumber frame) {
  return static_cast<std::uint32_t>(with_crc(frame & (kFrameNumbers - 1)));
}

std::optional<FrameNumber> frame_from_code(std::uint32_t code) {
  const FrameNumber frame = code >> kCrcBits;
  return frame_code(frame) == code ? std::optional{frame} : std::nullopt;
}

}  // namespace itu::chart
