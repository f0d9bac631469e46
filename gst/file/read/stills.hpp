// One still picture, or a numbered sequence of them, as a stream of packets.
#pragma once

#include <utility>

#include "file/read/formats.hpp"
#include "file/read/input_location.hpp"
#include "file/read/packet_source.hpp"

namespace itu::file {

class Stills final : public PacketSource {
 public:
  // A `rate` of zero is for a single picture.
  Stills(NumberedFiles paths, const Format& format, const Rational& rate)
      : paths_{std::move(paths)}, next_{paths_.begin()}, format_{format}, rate_{rate} {}

  [[nodiscard]] Contents contents() const override;
  std::optional<Packet> read() override;
  bool seek(Nanoseconds time) override;
  std::vector<Damage> take_damage() override { return std::exchange(damage_, {}); }

 private:
  [[nodiscard]] Timeline timeline() const;

  NumberedFiles paths_;
  NumberedFiles::const_iterator next_;
  Format format_;
  Rational rate_;
  std::vector<Damage> damage_;
};

}  // namespace itu::file
