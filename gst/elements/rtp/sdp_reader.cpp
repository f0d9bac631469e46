#include "elements/rtp/sdp_reader.hpp"

#include <gst/sdp/sdp.h>

#include "engine/base/error.hpp"
#include "engine/base/text_file.hpp"

namespace itu::rtp {
namespace {

// GstSDP takes space at the end of a line, a tab and a space that does not break as part of a
// value. They get into SDP that is pasted from a web page or a mail.
std::string with_plain_spaces(const std::string& text) {
  const Owned<gchar> valid{g_utf8_make_valid(text.data(), std::ssize(text))};
  const Owned<gchar> normal{g_utf8_normalize(valid.get(), -1, G_NORMALIZE_NFKC)};
  std::string lines;
  for (std::string& line : split(g_strdelimit(normal.get(), "\t", ' '), '\n'))
    (lines += g_strstrip(line.data())) += '\n';
  return lines;
}

}  // namespace

Owned<GstCaps> caps_from_sdp(const std::string& text) {
  // GstSDP's time grows with the square of the number of parameters.
  constexpr std::size_t kLongestText = 65536;
  if (text.size() > 2 * kLongestText)
    throw Error{"The SDP is longer than {} characters. Give the SDP of one sender.", kLongestText};
  const std::string lines = with_plain_spaces(plain_text(text));
  GstSDPMessage* parsed = nullptr;
  gst_sdp_message_new_from_text(lines.c_str(), &parsed);
  const std::unique_ptr<GstSDPMessage, decltype(&gst_sdp_message_free)> message{
      parsed, gst_sdp_message_free};
  for (guint m = 0; m < gst_sdp_message_medias_len(parsed); ++m) {
    const GstSDPMedia* media = gst_sdp_message_get_media(parsed, m);
    for (guint f = 0; f < gst_sdp_media_formats_len(media); ++f) {
      guint64 type = 0;
      if (!g_ascii_string_to_unsigned(gst_sdp_media_get_format(media, f), 10, 0, 127, &type,
                                      nullptr))
        continue;
      Owned<GstCaps> caps{gst_sdp_media_get_caps_from_media(media, static_cast<int>(type))};
      if (!caps) continue;
      GstStructure* fields = gst_caps_get_structure(caps.get(), 0);
      if (g_strcmp0(gst_structure_get_string(fields, "encoding-name"), "RAW") != 0) continue;
      for (const auto& [attribute, field] : {std::pair{"framerate", "a-framerate"},
                                             {"x-field-order", "x-field-order"},
                                             {"x-colorimetry", "x-colorimetry"},
                                             {"x-chroma-site", "x-chroma-site"}}) {
        if (const char* value = gst_sdp_media_get_attribute_val(media, attribute))
          gst_structure_set(fields, field, G_TYPE_STRING, value, nullptr);
      }
      return caps;
    }
  }
  throw Error{
      "The SDP describes no uncompressed video. It needs lines such as 'm=video 5004 RTP/AVP 96' "
      "and 'a=rtpmap:96 raw/90000'."};
}

}  // namespace itu::rtp
