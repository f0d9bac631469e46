// Moving pictures for the cadence tests, and a simple pull-down to compare the elements with.
#pragma once

#include <algorithm>
#include <cmath>

#include "support/pictures.hpp"
#include "support/stream_harness.hpp"
#include "support/test_pipeline.hpp"

namespace film {

using reference::Picture;
using support::Buffers;
using support::Owned;
using support::Pictures;
using support::StreamHarness;

inline constexpr int kWidth = 96;
inline constexpr int kHeight = 64;
inline constexpr const char* kFilmCaps = "framerate=24000/1001";
inline constexpr const char* kVideoCaps =
    "framerate=30000/1001,interlace-mode=interleaved,field-order=top-field-first";

inline std::string caps(const std::string& more, std::string_view format = "I422_10LE") {
  return support::caps(format, kWidth, kHeight, more);
}

// Draws one frame of a pan across a texture. `time` is in frames.
inline Picture panning_frame(double time, std::string_view format = "I422_10LE", int width = kWidth,
                             int height = kHeight) {
  Picture picture{reference::format(format), width, height};
  for (int c = 0; c < 4; ++c) {
    auto& plane = picture.components.at(c);
    for (int y = 0; y < plane.height; ++y) {
      for (int x = 0; x < plane.width; ++x) {
        const double at = x + 2.3 * time + 11 * c;
        const double level = 0.5 + 0.2 * std::sin(at / 4.1 + y / 9.0) +
                             0.12 * std::sin(at / 9.7) * std::cos(y / 3.3);
        plane.at(x, y) = static_cast<int>(level * (1 << picture.format.depth));
      }
    }
  }
  return picture;
}

inline Pictures panning_frames(int count, std::string_view format = "I422_10LE", int width = kWidth,
                               int height = kHeight) {
  Pictures frames;
  for (int i = 0; i < count; ++i) frames.push_back(panning_frame(i, format, width, height));
  return frames;
}

inline Picture weave_fields(Picture top, const Picture& bottom) {
  for (int c = 0; c < 4; ++c) {
    auto& plane = top.components.at(c);
    for (int y = 1; y < plane.height; y += 2) {
      for (int x = 0; x < plane.width; ++x) plane.at(x, y) = bottom.components.at(c).at(x, y);
    }
  }
  return top;
}

// The numbers of the film frames from which a video frame's first and second field come.
using FieldSources = std::array<int, 2>;

// `cycle` names the film frame of each field, for four film frames, as in "AA BB BC CD DD".
inline std::vector<FieldSources> cadence_from_letters(std::string_view cycle, int film_frames) {
  std::vector<FieldSources> pairs;
  for (int start = 0; start < film_frames; start += 4) {
    for (std::size_t i = 0; i < cycle.size(); i += 3)
      pairs.push_back({start + cycle[i] - 'A', start + cycle[i + 1] - 'A'});
  }
  return pairs;
}

inline Pictures telecine(const Pictures& frames, const std::vector<FieldSources>& pairs,
                         bool top_first = true) {
  Pictures video;
  for (const FieldSources& pair : pairs)
    video.push_back(
        weave_fields(frames.at(pair[top_first ? 0 : 1]), frames.at(pair[top_first ? 1 : 0])));
  return video;
}

// Returns the index in `frames` of each picture, or -1 for one that is not there.
inline std::vector<int> frame_indices(const Pictures& pictures, const Pictures& frames) {
  std::vector<int> found;
  for (const Picture& picture : pictures) {
    const auto same = std::ranges::find(frames, picture.components, &Picture::components);
    found.push_back(same == frames.end() ? -1 : static_cast<int>(same - frames.begin()));
  }
  return found;
}

// Returns the film frames that have both of their fields in the video.
inline std::vector<int> whole_frames(const std::vector<FieldSources>& pairs) {
  std::vector<int> whole;
  for (const FieldSources& pair : pairs) {
    const bool has_other =
        std::ranges::any_of(pairs, [&](FieldSources p) { return p[1] == pair[0]; });
    if (has_other && (whole.empty() || whole.back() != pair[0])) whole.push_back(pair[0]);
  }
  return whole;
}

}  // namespace film
