#include "commands/sound.hpp"

#include "standard/refusal.hpp"

namespace tool {

std::optional<std::string> keep_sound(GstPad* stream, GstElement* muxer) {
  constexpr int kMostChannels = 16;
  const Owned<GstCaps> caps{gst_pad_get_current_caps(stream)};
  int channels = 0;
  int rate = 0;
  if (!caps ||
      !gst_structure_get(gst_caps_get_structure(caps.get(), 0), "channels", G_TYPE_INT, &channels,
                         "rate", G_TYPE_INT, &rate, nullptr) ||
      channels > kMostChannels) {
    return std::nullopt;
  }
  // The queue outlasts any video that is held back. qtmux takes surround only without positions.
  const std::string chain = itu::text(
      "queue max-size-buffers=0 max-size-time=0 max-size-bytes=200000000 ! "
      "audioconvert dithering=none ! audio/x-raw,format={S16LE,S24LE},layout=interleaved,channels=",
      channels, " ! ",
      channels > 2 ? "capssetter caps=audio/x-raw,channel-mask=(bitmask)0" : "identity");
  GstElement* branch = gst_parse_bin_from_description(chain.c_str(), TRUE, nullptr);
  const Owned<GstPad> track{branch ? gst_element_request_pad_simple(muxer, "audio_%u") : nullptr};
  if (!track) {
    gst_clear_object(&branch);
    return std::nullopt;
  }
  gst_bin_add(GST_BIN(GST_ELEMENT_PARENT(muxer)), branch);
  gst_pad_link_full(GST_PAD(branch->srcpads->data), track.get(), GST_PAD_LINK_CHECK_NOTHING);
  gst_element_sync_state_with_parent(branch);
  gst_pad_link_full(stream, GST_PAD(branch->sinkpads->data), GST_PAD_LINK_CHECK_NOTHING);
  return itu::text(channels, channels == 1 ? " channel" : " channels", " at ", rate,
                   " Hz, kept as PCM");
}

}  // namespace tool
