// What a decoded picture becomes: its format, the part that is shown, which way up, and its caps.
#pragma once

#include <gst/video/video.h>

#include <optional>

#include "elements/wrappers/owned.hpp"
#include "file/read/damage.hpp"
#include "file/read/stream.hpp"

namespace itu::file {

enum class AlphaMode { keep, over_black };

struct PictureFormat {
  AVPixelFormat decoded = AV_PIX_FMT_NONE;
  GstVideoFormat format = GST_VIDEO_FORMAT_UNKNOWN;
  // GStreamer has no format for the decoder's samples as they are, so they are widened to 16 bits.
  bool is_widened = false;
  bool is_composited = false;
  Size stored;
  Rect shown;  // of the stored picture
  // The pixel aspect, scan and chroma site here are still those of the stored picture.
  PictureTags tags;
  friend bool operator==(const PictureFormat&, const PictureFormat&) = default;

  // Throws Error for samples that are neither Y'CbCr, R'G'B' nor grey in whole numbers.
  static PictureFormat of(const AVFrame& frame, const Stream& stream, const PictureTags& tags,
                          AlphaMode alpha);

  [[nodiscard]] Orientation orientation() const { return tags.orientation.value_or(Orientation{}); }
  [[nodiscard]] bool has_alpha() const;
  // These are of the picture as it leaves.
  [[nodiscard]] Size size() const;
  [[nodiscard]] std::optional<FieldOrder> field_order() const;
  // True if the stored picture's top field has become the bottom one.
  [[nodiscard]] bool swaps_fields() const;
  // A `rate` of zero is a variable one. In a mixed stream each buffer's flags give the scan.
  [[nodiscard]] Owned<GstCaps> caps(const Rational& rate, bool is_mixed) const;

  // Says what is done to the picture, and which of its tags cannot be followed.
  void report(Findings& findings) const;
};

}  // namespace itu::file
