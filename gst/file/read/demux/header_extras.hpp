// Parses the few values in a QuickTime, MXF or AVI header that FFmpeg 5.1 does not expose: crops,
// edit lists, and the stated size of the file.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "engine/framing/framing.hpp"
#include "engine/standard/frame_time.hpp"

namespace itu::file {

// The part of a stored picture that is meant to be seen.
struct Aperture {
  Size stored;
  Rect shown;
};

// One entry of a QuickTime edit list.
struct Edit {
  Nanoseconds length = 0;
  std::optional<Nanoseconds> media_start;  // empty for an edit that shows nothing
  bool changes_speed = false;
};

struct QuickTimeTrack {
  std::optional<Aperture> clean_aperture;
  std::vector<Edit> edits;

  // Returns how much of the track's start its edit list leaves out.
  [[nodiscard]] Nanoseconds trimmed() const;
};

struct MxfPicture {
  std::optional<Aperture> display_rectangle;
  Rational display_aspect;  // zero if it is not stated
};

struct HeaderExtras {
  std::map<int, QuickTimeTrack> tracks;  // by track ID
  std::vector<MxfPicture> pictures;      // in the order of their descriptors
  bool is_fragmented = false;
  // The length of a movie in fragments, where its header states one.
  std::optional<Nanoseconds> fragmented_length;
  // The file ends inside one of its outermost boxes or chunks.
  bool is_cut_short = false;
  // Something that is not a box lies among a movie's fragments, and hides those after it.
  bool has_broken_fragment = false;
  // The sequence numbers of the fragments have a gap.
  bool lacks_fragment = false;
};

struct FileBytes {
  std::int64_t size = 0;
  // Fills as much of the span as the file has from that offset on.
  std::function<void(std::int64_t offset, std::span<std::uint8_t> bytes)> read;
};

// These accept untrusted bytes, and do a bounded amount of work.
HeaderExtras read_quicktime_extras(const FileBytes& file);
HeaderExtras read_mxf_extras(const FileBytes& file);
HeaderExtras read_avi_extras(const FileBytes& file);

}  // namespace itu::file
