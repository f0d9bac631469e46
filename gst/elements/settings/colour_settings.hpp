// The properties that override the input's colour tags and choose how colour is converted.
// ituconvert, ituscale, ituconform and the C library's converter share them.
#pragma once

#include "elements/base/properties.hpp"
#include "elements/caps/colour_tags.hpp"
#include "elements/settings/enums.hpp"
#include "engine/standard/ycbcr.hpp"

namespace itu {

struct ColourSettings : ConversionOptions {
  // Each of these is unknown by default, which means that the input's caps decide.
  Range in_range{};
  Matrix in_matrix{};
  Transfer in_transfer{};
  Primaries in_primaries{};
  GstVideoChromaSite in_site{};

  [[nodiscard]] ColourTags in() const {
    return {{in_range, in_matrix, in_transfer, in_primaries}, in_site};
  }

  template <class Values>
  static void add_to(PropertyTable<Values>& table) {
    add_input_tags_to(table);
    // clang-format off
    table
      .add_enum({"primaries-mode", "Primaries mode", "Whether, and through which light, to convert primaries"},
                primaries_mode_type(), &Values::primaries_mode)
      .add_enum({"transfer-mode", "Transfer mode", "Which changes of transfer curve alter the values"},
                transfer_mode_type(), &Values::transfer_mode)
      .add_enum({"tone-map", "Tone map", "How HDR becomes SDR"}, tone_map_type(), &Values::tone_map)
      .add_double({"source-peak", "Source peak", "The brightest light of an HDR input in cd/m2; 0 follows its metadata"},
                  {0, pq::kPeak}, &Values::source_peak)
      .add_double({"hlg-peak", "HLG peak", "The peak in cd/m2 of the display on which HLG and PQ look the same"},
                  {100, pq::kPeak}, &Values::hlg_peak)
      .add_uint({"coefficient-bits", "Coefficient bits", "8 to 16 for integer coefficients from R'G'B' to Y'CbCr; 0 is exact"},
                {0, kMaxCoefficientBits}, &Values::coefficient_bits);
    // clang-format on
    add_rounding_to(table);
  }

  template <class Values>
  static void add_input_tags_to(PropertyTable<Values>& table) {
    // clang-format off
    table
      .add_enum({"in-range", "Input range", "Overrides the input's tag; unknown follows the caps"},
                GST_TYPE_VIDEO_COLOR_RANGE, &Values::in_range)
      .add_enum({"in-matrix", "Input matrix", "Overrides the input's tag; unknown follows the caps"},
                GST_TYPE_VIDEO_COLOR_MATRIX, &Values::in_matrix)
      .add_enum({"in-transfer", "Input transfer", "Overrides the input's tag; unknown follows the caps"},
                GST_TYPE_VIDEO_TRANSFER_FUNCTION, &Values::in_transfer)
      .add_enum({"in-primaries", "Input primaries", "Overrides the input's tag; unknown follows the caps"},
                GST_TYPE_VIDEO_COLOR_PRIMARIES, &Values::in_primaries)
      .add_flags({"in-chroma-site", "Input chroma site", "Overrides the input's tag and the rule for 4:2:2"},
                 GST_TYPE_VIDEO_CHROMA_SITE, &Values::in_site);
    // clang-format on
  }

  template <class Values>
  static void add_rounding_to(PropertyTable<Values>& table) {
    // clang-format off
    table
      .add_enum({"chroma-filter", "Chroma filter", "The filter for a change of chroma sampling"},
                chroma_filter_type(), &Values::chroma_filter)
      .add_enum({"dither", "Dither", "Dither for the values that need rounding"},
                dither_type(), &Values::dither);
    // clang-format on
  }
};

}  // namespace itu
