// Stores the captions and the AFD of each picture wherever the profile has room for them: in the
// bitstream, in a track of their own, or in a sidecar file. It names whatever is lost.
#pragma once

#include <deque>

#include "elements/base/element.hpp"
#include "file/write/muxer.hpp"
#include "file/write/scc_writer.hpp"

namespace itu::file {

// Every function throws Error.
class AncillaryWriter {
 public:
  struct Setup {
    std::string location;
    Rational rate;  // This is zero if it is unknown.
    std::optional<RatedTimecode> timecode;
    bool is_interlaced = false;
    bool is_wide = true;
    // MXF declares its tracks at the start, so it gets one for ancillary data only if this has
    // some.
    GstBuffer* first_picture = nullptr;
  };

  // This may add a stream, which must be the muxer's last.
  AncillaryWriter(Element& element, const Profile& profile, Setup setup, Muxer& muxer);

  // Takes the metas of a picture. This is also for a picture that is not written.
  void read(GstBuffer* picture);
  // Writes the share of one frame, and returns the triplets for its bitstream. `time` and
  // `duration` count from the movie's start in units of `time_base`.
  Bytes write(std::int64_t time, std::int64_t duration, AVRational time_base);
  // Returns the name of the sidecar file, which is empty if there is none.
  std::string finish();

 private:
  std::vector<Triplet> take_frame_of_captions();
  Bytes ancillary_sample(const std::vector<Triplet>& triplets);
  std::vector<Triplet> first_field_pairs(const std::vector<Triplet>& triplets);
  void write_sidecar(const std::vector<Triplet>& triplets, Nanoseconds time);

  Element& element_;
  const Profile& profile_;
  Setup setup_;
  Muxer& muxer_;
  AVStream* track_ = nullptr;
  std::deque<Triplet> waiting_;
  Cdp services_;  // This is the last CDP that had a service section.
  bool has_seen_captions_ = false;
  std::uint16_t sequence_ = 0;
  Bytes afd_;  // These are the words of SMPTE ST 2016-3. It is empty if the picture has no AFD.
  std::optional<Nanoseconds> first_time_;
  std::filesystem::path sidecar_name_;
  std::optional<SccWriter> sidecar_;
};

}  // namespace itu::file
