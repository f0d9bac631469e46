// The mastering display and the content light levels that caps state, and what a conversion does to
// them.
#pragma once

#include <gst/video/video.h>

#include <optional>

#include "engine/convert/conversion.hpp"

namespace itu {

inline constexpr const char* kMasteringField = "mastering-display-info";
inline constexpr const char* kLightLevelField = "content-light-level";

// A mastering display's chromaticities count in these steps to one, and its luminances in these
// steps to one cd/m2.
inline constexpr int kChromaticitySteps = 50000;
inline constexpr int kMasteringSteps = 10000;

struct HdrMetadata {
  std::optional<GstVideoMasteringDisplayInfo> display;
  std::optional<GstVideoContentLightLevel> levels;

  // A field that is not one valid string counts as missing.
  static HdrMetadata of(const GstStructure* fields);

  // Returns MaxCLL, or else the display's peak. Zero means that neither is stated.
  [[nodiscard]] Luminance peak() const;
  // Returns what is true of the conversion's output, if this is true of its input.
  [[nodiscard]] HdrMetadata after(const Conversion& conversion) const;
  // Sets each field that `fields` lacks.
  void add_to(GstStructure* fields) const;
};

// Completes the peaks of a conversion. `input` has the input's metadata, and `required` has any
// that downstream insists on.
void take_peaks_from_caps(Conversion& conversion, const HdrMetadata& input,
                          const HdrMetadata& required);

}  // namespace itu
