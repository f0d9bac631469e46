// Reads one still picture, or a numbered sequence of them, as a stream of packets.
#pragma once

#include <utility>

#include "file/input_location.hpp"
#include "file/read/demux/packet_source.hpp"
#include "file/read/frame_rate.hpp"
#include "file/read/input/file_format.hpp"

namespace itu::file {

class StillSource final : public PacketSource {
 public:
  // `rate` is in frames a second. It is zero for a single picture.
  StillSource(NumberedFiles paths, const FileFormat& format, const Rational& rate)
      : paths_{std::move(paths)}, next_{paths_.begin()}, format_{format}, rate_{rate} {}

  [[nodiscard]] FileInfo info() const override;
  std::optional<Packet> read() override;
  bool seek(Nanoseconds time) override;
  std::vector<Damage> take_damage() override { return std::exchange(damage_, {}); }

 private:
  NumberedFiles paths_;
  NumberedFiles::const_iterator next_;
  FileFormat format_;
  Rational rate_;
  Timeline times_{rate_ > 0 ? rate_ : kAssumedRate, paths_.begin()->first, 0};
  std::vector<Damage> damage_;
};

}  // namespace itu::file
