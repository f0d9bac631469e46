// Parses and writes the `colorimetry` and `chroma-site` fields of caps, and guesses what they omit.
#pragma once

#include <gst/video/video.h>

#include <string>
#include <vector>

#include "engine/convert/conversion.hpp"

namespace itu {

// The colour that caps or properties state. Any part may be unknown.
struct ColourTags {
  Colorimetry colorimetry;
  GstVideoChromaSite site = GST_VIDEO_CHROMA_SITE_UNKNOWN;
  // GStreamer gives the name `bt601` 525-line primaries, but also writes it on 625-line video.
  bool named_bt601 = false;
  friend bool operator==(const ColourTags&, const ColourTags&) = default;
};

// Pass null for a missing field. Throws Error, which quotes the value, if a field is not valid.
ColourTags parse_colour_tags(const char* colorimetry, const char* chroma_site);

// Returns the tags' colorimetry, but with 625-line primaries for `bt601` on a 625-line picture.
Colorimetry stated_colorimetry(const ColourTags& tags, Size size);

// These return the text of the caps field.
std::string colorimetry_field(const Colorimetry& colorimetry, Size size);
std::string chroma_site_field(ChromaSite site);

// `dv` counts as co-sited both ways. Decoders write it with that meaning, and none of GStreamer's
// own filters alternates the lines.
ChromaSite to_chroma_site(GstVideoChromaSite site);

// These return the nicks of GStreamer's own enums.
std::string nick_of(Range range);
std::string nick_of(Matrix matrix);
std::string nick_of(Transfer transfer);
std::string nick_of(Primaries primaries);

// Returns true for limited-range 4:2:2, which we take as co-sited whatever its tag says. The
// Recommendations define it so, and common decoders tag it with other sites by mistake.
bool is_always_cosited(const PixelLayout& layout, Range range);

// A complete encoding, with every guess and every ignored tag that the user should be told of.
struct ResolvedColour {
  Encoding encoding;
  std::vector<std::string> guesses;  // Each is like "matrix bt709".
  bool guessed_site = false;
  bool ignored_site = false;    // The tag contradicts is_always_cosited().
  bool ignored_matrix = false;  // The format cannot have the matrix that was given.
};

// Takes each part from `overrides`, or else from `tags`, or else guesses it from format and size.
ResolvedColour resolve_colour(const PixelLayout& layout, Size size, const ColourTags& tags,
                              const ColourTags& overrides);

}  // namespace itu
