// What ituconvert, ituscale and itulut share: their colour properties, the choice of the output's
// format and colour, and the messages that explain each guess.
#pragma once

#include "elements/caps/hdr_metadata.hpp"
#include "elements/caps/video_caps.hpp"
#include "elements/settings/colour_settings.hpp"
#include "elements/settings/thread_settings.hpp"

namespace itu {

struct ConvertValues : ColourSettings, ThreadSettings {
  Range out_range{};
  Matrix out_matrix{};
  Transfer out_transfer{};
  Primaries out_primaries{};
  GstVideoChromaSite out_site{};

  [[nodiscard]] ColourTags out() const {
    return {{out_range, out_matrix, out_transfer, out_primaries}, out_site};
  }

  template <class Values>
  static void add_to(PropertyTable<Values>& table) {
    ColourSettings::add_to(table);
    add_output_tags_to(table);
    ThreadSettings::add_to(table);
  }

  template <class Values>
  static void add_output_tags_to(PropertyTable<Values>& table) {
    // clang-format off
    table
      .add_enum({"out-range", "Output range", "The range to make; unknown follows the caps"},
                GST_TYPE_VIDEO_COLOR_RANGE, &Values::out_range)
      .add_enum({"out-matrix", "Output matrix", "The matrix to make; unknown follows the caps"},
                GST_TYPE_VIDEO_COLOR_MATRIX, &Values::out_matrix)
      .add_enum({"out-transfer", "Output transfer", "The curve to make; unknown follows the caps"},
                GST_TYPE_VIDEO_TRANSFER_FUNCTION, &Values::out_transfer)
      .add_enum({"out-primaries", "Output primaries", "The primaries to make; unknown follows the caps"},
                GST_TYPE_VIDEO_COLOR_PRIMARIES, &Values::out_primaries)
      .add_flags({"out-chroma-site", "Output chroma site", "Overrides the output's tag and the rule for 4:2:2"},
                 GST_TYPE_VIDEO_CHROMA_SITE, &Values::out_site);
    // clang-format on
  }
};

// Returns the caps without the fields that a conversion can change.
Owned<GstCaps> in_any_format_and_colour(GstCaps* caps);

class ColourNegotiation {
 public:
  // `source` is the input's encoding. `in` has the size of the output, on which a tag's meaning
  // depends.
  Owned<GstCaps> choose_output(const VideoCaps& in, const Encoding& source,
                               const ConvertValues& values, GstCaps* candidates);

  // Returns the conversion between the two caps, and reports what was guessed or ignored. Throws
  // Error if it is not possible.
  Conversion settle(Element& element, const VideoCaps& in, const VideoCaps& out,
                    const ConvertValues& values) const;

 private:
  [[nodiscard]] Conversion conversion_between(const Encoding& source, const VideoCaps& in,
                                              const VideoCaps& out,
                                              const ConvertValues& values) const;

  bool was_made_limited_ = false;
  HdrMetadata required_;  // Downstream insists on this.
};

}  // namespace itu
