// Decides how a decoded picture is output: its pixel format, crop, orientation and caps.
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
  // The samples are widened to 16 bits, because no GStreamer format can hold them as they are.
  bool is_widened = false;
  bool is_composited = false;
  Size stored;
  Rect shown;  // the visible part of the stored picture
  // The pixel aspect, scan and chroma site here are still those of the stored picture.
  PictureTags tags;

  // Throws Error unless the samples are Y'CbCr, R'G'B' or grey, in integers of up to 16 bits.
  static PictureFormat of(const AVFrame& frame, const Stream& stream, const PictureTags& tags,
                          AlphaMode alpha);

  [[nodiscard]] Orientation orientation() const { return tags.orientation.value_or(Orientation{}); }
  [[nodiscard]] bool has_alpha() const;
  // These two describe the output picture, after cropping and rotation.
  [[nodiscard]] Size size() const;
  [[nodiscard]] std::optional<FieldOrder> field_order() const;
  // Returns true if cropping or mirroring has made the stored top field the bottom one.
  [[nodiscard]] bool swaps_fields() const;
  // A `rate` of zero means a variable rate. In a mixed stream, each buffer's flags give the scan.
  [[nodiscard]] Owned<GstCaps> caps(const Rational& rate, bool is_mixed) const;

  // Tells the user what is done to the picture, and which of its tags cannot be followed.
  void report(Reporter& reporter) const;
};

}  // namespace itu::file
