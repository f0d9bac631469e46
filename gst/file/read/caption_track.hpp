// Captions and AFD that a container keeps beside the video, waiting for their pictures.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>

#include "engine/sdi/ancillary/cdp.hpp"
#include "engine/standard/frame_time.hpp"

namespace itu::file {

enum class CaptionTrackForm {
  // QuickTime's c608, which the library has already made into triplets.
  triplets,
  // QuickTime's c708: a CDP in a box.
  boxed_cdp,
  // MXF's ancillary packets, by SMPTE ST 436.
  ancillary,
};

struct FrameData {
  Bytes captions;  // triplets, as A/53 has them
  std::optional<std::uint8_t> afd;
};

class CaptionTrack {
 public:
  // Takes any bytes at all. False if some of them are malformed, and are left out.
  bool add(CaptionTrackForm form, std::span<const std::uint8_t> sample, Nanoseconds time);
  // All that is due before `time`.
  FrameData take_until(Nanoseconds time);
  [[nodiscard]] bool has_had_captions() const { return has_had_captions_; }

 private:
  bool add_cdp(std::span<const std::uint8_t> packet, Nanoseconds time);
  bool add_ancillary(std::span<const std::uint8_t> sample, Nanoseconds time);
  void add_triplet(const Triplet& triplet, Nanoseconds time);

  std::map<Nanoseconds, FrameData> waiting_;
  bool has_had_captions_ = false;
};

}  // namespace itu::file
