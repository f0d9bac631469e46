// Parses the captions and AFD that a container stores in a track of their own, and holds them until
// their pictures are decoded.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>

#include "engine/sdi/ancillary/cdp.hpp"
#include "engine/standard/frame_time.hpp"

namespace itu::file {

enum class CaptionTrackForm {
  // QuickTime's c608, which FFmpeg has already converted to cc_data triplets.
  triplets,
  // QuickTime's c708, which is a caption distribution packet (CDP) in a box.
  boxed_cdp,
  // MXF's ancillary packets, by SMPTE ST 436.
  ancillary,
};

struct CaptionsAndAfd {
  Bytes captions;  // cc_data triplets, as in ATSC A/53
  std::optional<std::uint8_t> afd;
};

class CaptionTrack {
 public:
  // Accepts untrusted bytes. Returns false if some are malformed; those are left out.
  bool add(CaptionTrackForm form, std::span<const std::uint8_t> sample, Nanoseconds time);
  // Removes and returns everything that is due before `time`.
  CaptionsAndAfd take_until(Nanoseconds time);
  [[nodiscard]] bool has_captions() const { return has_captions_; }

 private:
  bool add_cdp(std::span<const std::uint8_t> packet, Nanoseconds time);
  bool add_ancillary(std::span<const std::uint8_t> sample, Nanoseconds time);
  void add_triplet(const Triplet& triplet, Nanoseconds time);

  std::map<Nanoseconds, CaptionsAndAfd> waiting_;
  bool has_captions_ = false;
};

}  // namespace itu::file
