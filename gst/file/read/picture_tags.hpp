// What a container and a bitstream each say about a picture, and the rule that merges the two.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "engine/base/record.hpp"
#include "file/libav.hpp"

namespace itu::file {

enum class StatedScan { progressive, top_field_first, bottom_field_first };

// How the stored picture is turned for showing: first transposed, and then mirrored.
struct Orientation {
  bool transposes = false;
  bool mirrors_across = false;
  bool mirrors_down = false;
  // The file asks for an angle that is no multiple of 90 degrees. The rest is the nearest one.
  bool is_oblique = false;
  friend bool operator==(const Orientation&, const Orientation&) = default;

  [[nodiscard]] bool changes_picture() const {
    return transposes || mirrors_across || mirrors_down;
  }
  // Such as "turned 90 degrees clockwise".
  [[nodiscard]] std::string description() const;
};

// Each part is empty where nothing is stated.
struct PictureTags {
  std::optional<AVColorRange> range;
  std::optional<AVColorSpace> matrix;
  std::optional<AVColorPrimaries> primaries;
  std::optional<AVColorTransferCharacteristic> transfer;
  std::optional<AVChromaLocation> chroma_site;
  std::optional<StatedScan> scan;
  std::optional<Rational> pixel_aspect;
  std::optional<Orientation> orientation;
  // These two are spelt as the fields of caps are.
  std::optional<std::string> mastering_display;
  std::optional<std::string> light_level;
  friend bool operator==(const PictureTags&, const PictureTags&) = default;
};

// The stream must not have been probed yet, because probing adds what its bitstream says.
PictureTags container_tags(const AVStream& stream, bool is_mxf);
// The decoder must have been given none of the container's tags.
PictureTags bitstream_tags(const AVFrame& frame, AVCodecID codec);

// Motion JPEG's decoder weaves two fields, but does not flag its frame. Empty for any other packet.
std::optional<StatedScan> motion_jpeg_scan(const AVCodecParameters& codec,
                                           std::span<const std::uint8_t> packet);

// BT.601's pixel aspect, if the picture is 720 samples of standard definition whose tag makes it
// about 4:3 or 16:9. Otherwise the tag as it is. `stored` still has any VBI rows.
Rational bt601_pixel_aspect(const Rational& tagged, Size stored, Size shown);

struct MergedTags {
  PictureTags tags;
  // For each tag, "container", "bitstream" or "none".
  Record sources;
  // A sentence for each tag on which the two disagree.
  std::vector<std::string> contradictions;
};

// The container outranks the bitstream, part by part, unless the bitstream has changed that part
// since the first picture. The scan is the bitstream's wherever it codes fields, and in MPEG-2.
MergedTags merge_tags(const PictureTags& container, const PictureTags& first_bitstream,
                      const PictureTags& bitstream, AVCodecID codec);

}  // namespace itu::file
