// The colorimetry and chroma-site fields of caps, and what they mean for a given picture.
#pragma once

#include <gst/video/video.h>

#include <string>
#include <vector>

#include "engine/convert/conversion.hpp"

namespace itu {

// What caps or properties say. Any part may be unknown.
struct ColourTags {
  Colorimetry colorimetry;
  GstVideoChromaSite site = GST_VIDEO_CHROMA_SITE_UNKNOWN;
  // The name `bt601`, which GStreamer also writes on 625-line video.
  bool named_bt601 = false;
};

// Null stands for a missing field. Throws Error, quoting the field, if one makes no sense.
ColourTags parse_colour_tags(const char* colorimetry, const char* chroma_site);

// The known parts, as they apply to a picture of this size.
Colorimetry stated_colorimetry(const ColourTags& tags, Size size);

std::string colorimetry_field(const Colorimetry& colorimetry, Size size);
std::string chroma_site_field(ChromaSite site);
ChromaSite to_chroma_site(GstVideoChromaSite site);

// The nicks of GStreamer's enums.
std::string nick_of(Range range);
std::string nick_of(Matrix matrix);
std::string nick_of(Transfer transfer);
std::string nick_of(Primaries primaries);

// Whatever the tags say: the Recommendations co-site it, and stock decoders invent other sites.
bool is_always_cosited(const PixelLayout& layout, Range range);

// A reading of tags, with everything about it that the user should hear.
struct ResolvedColour {
  Encoding encoding;
  std::vector<std::string> guesses;  // such as "matrix bt709"
  bool guessed_site = false;
  bool ignored_site = false;    // a tag against the rule for 4:2:2
  bool ignored_matrix = false;  // a matrix that the format cannot have
};

// `overrides` come first, then `tags`, then the guess.
ResolvedColour resolve_colour(const PixelLayout& layout, Size size, const ColourTags& tags,
                              const ColourTags& overrides);

}  // namespace itu
