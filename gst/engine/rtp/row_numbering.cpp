#include "engine/rtp/row_numbering.hpp"

#include "engine/standard/systems.hpp"

namespace itu::rtp {

RowNumbering::RowNumbering(const VideoStream& stream) : stream_{stream} {
  if (stream.fields() == 2) possible_.push_back(Kind::rows_of_frame);
  const auto* system = std::ranges::find_if(kSystems, [&](const System& one) {
    return one.size == stream.size && one.scan == stream.scan && one.raster;
  });
  if (system == kSystems.end()) return;
  raster_ = system->raster;
  possible_.push_back(Kind::raster_lines);
}

void RowNumbering::observe(const Packet& packet) {
  const auto is_contradicted = [&](Kind kind) {
    for (std::size_t i = 0; i < packet.row_count(); ++i) {
      if (packet.row(i).bytes > 0 && !row_of(packet.row(i), kind)) return true;
    }
    return false;
  };
  if (!std::ranges::all_of(possible_, is_contradicted)) std::erase_if(possible_, is_contradicted);
}

}  // namespace itu::rtp
