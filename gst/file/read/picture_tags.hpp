// Reads the picture tags of a container and of a bitstream, and merges the two sets.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/base/record.hpp"
#include "file/libav.hpp"

namespace itu::file {

enum class StatedScan { progressive, top_field_first, bottom_field_first };

// Says how the stored picture is turned for display. It is first transposed, and then mirrored.
struct Orientation {
  bool transposes = false;
  bool flips_horizontally = false;
  bool flips_vertically = false;
  // The file's angle is not a multiple of 90 degrees. The other members give the nearest one.
  bool is_oblique = false;
  friend bool operator==(const Orientation&, const Orientation&) = default;

  [[nodiscard]] bool changes_picture() const {
    return transposes || flips_horizontally || flips_vertically;
  }
  // Returns words such as "turned 90 degrees clockwise".
  [[nodiscard]] std::string description() const;
};

struct DolbyVision {
  int profile = 0;
  // This is 0 if only a Dolby decoder can show the base layer, 1 or 6 for HDR10, 2 for SDR and 4
  // for HLG.
  int base_layer = 0;
  friend bool operator==(const DolbyVision&, const DolbyVision&) = default;
};

// Each tag is empty if it is not stated.
struct PictureTags {
  std::optional<AVColorRange> range;
  std::optional<AVColorSpace> matrix;
  std::optional<AVColorPrimaries> primaries;
  std::optional<AVColorTransferCharacteristic> transfer;
  std::optional<AVChromaLocation> chroma_site;
  std::optional<StatedScan> scan;
  std::optional<Rational> pixel_aspect;
  std::optional<Orientation> orientation;
  // These two are strings in the form that caps use.
  std::optional<std::string> mastering_display;
  std::optional<std::string> light_level;
  std::optional<DolbyVision> dolby_vision;
  friend bool operator==(const PictureTags&, const PictureTags&) = default;
};

// The stream must not have been probed yet, because probing adds what its bitstream says.
PictureTags container_tags(const AVStream& stream, bool is_mxf);
// The decoder must have been given none of the container's tags.
PictureTags bitstream_tags(const AVFrame& frame, AVCodecID codec);

// Reads the field order from a Motion JPEG packet, because the decoder weaves two fields but does
// not flag the frame. Returns nothing for a whole frame, and for other codecs.
std::optional<StatedScan> motion_jpeg_scan(const AVCodecParameters& codec,
                                           std::span<const std::uint8_t> packet);

// Returns BT.601's pixel aspect if the picture is standard definition, 720 samples wide, and tagged
// as about 4:3 or 16:9. Otherwise it returns `tagged`. `stored` includes any VBI rows.
Rational bt601_pixel_aspect(const Rational& tagged, Size stored, Size shown);

struct MergedTags {
  PictureTags tags;
  // Says where each tag came from: "container", "bitstream" or "none".
  Record sources;
  // A sentence for each tag on which the two disagree.
  std::vector<std::string> contradictions;
};

// The container outranks the bitstream, tag by tag, unless the bitstream has changed that tag since
// the first picture. The scan is the bitstream's if that says interlaced, and always in MPEG-2.
MergedTags merge_tags(const PictureTags& container, const PictureTags& first_bitstream,
                      const PictureTags& bitstream, AVCodecID codec);

}  // namespace itu::file
