#include "commands/sound.hpp"

#include "common/console.hpp"

namespace tool {

std::optional<SoundTrack> SoundTrack::keep(GstPad* stream, GstElement* muxer) {
  constexpr int kMostChannels = 16;
  const Owned<GstCaps> caps{gst_pad_get_current_caps(stream)};
  SoundTrack sound;
  if (!caps ||
      !gst_structure_get(gst_caps_get_structure(caps.get(), 0), "channels", G_TYPE_INT,
                         &sound.channels_, "rate", G_TYPE_INT, &sound.rate_, nullptr) ||
      sound.channels_ > kMostChannels) {
    return std::nullopt;
  }
  // The queue outlasts any video that is held back. qtmux takes surround only without positions,
  // and stops once the times are 40 ms from the count of samples.
  const std::string chain = itu::text(
      "queue max-size-buffers=0 max-size-time=0 max-size-bytes=200000000 ! "
      "audioconvert dithering=none ! audioresample ! "
      "audiorate name=filler skip-to-first=true tolerance=",
      15 * GST_MSECOND,
      " ! audio/x-raw,format={S16LE,S24LE},layout=interleaved,channels=", sound.channels_,
      ",rate=", sound.rate_, " ! ",
      sound.channels_ > 2 ? "capssetter caps=audio/x-raw,channel-mask=(bitmask)0" : "identity");
  GstElement* branch = gst_parse_bin_from_description(chain.c_str(), TRUE, nullptr);
  const Owned<GstPad> track{branch ? gst_element_request_pad_simple(muxer, "audio_%u") : nullptr};
  if (!track) {
    gst_clear_object(&branch);
    return std::nullopt;
  }
  sound.filler_.reset(gst_bin_get_by_name(GST_BIN(branch), "filler"));
  gst_bin_add(GST_BIN(GST_ELEMENT_PARENT(muxer)), branch);
  gst_pad_link_full(GST_PAD(branch->srcpads->data), track.get(), GST_PAD_LINK_CHECK_NOTHING);
  gst_element_sync_state_with_parent(branch);
  gst_pad_link_full(stream, GST_PAD(branch->sinkpads->data), GST_PAD_LINK_CHECK_NOTHING);
  return sound;
}

std::string SoundTrack::describe() const {
  guint64 added = 0;
  guint64 dropped = 0;
  g_object_get(filler_.get(), "add", &added, "drop", &dropped, nullptr);
  const auto length = [this](guint64 samples) {
    return itu::text(gst_util_uint64_scale_ceil(samples, 1000, rate_), " ms");
  };
  return itu::text(counted(channels_, "channel"), " at ", rate_, " Hz, kept as PCM",
                   channels_ > 2 ? ", in their order, with no layout tag" : "",
                   added > 0 ? "; " + length(added) + " of holes filled with silence" : "",
                   dropped > 0 ? "; " + length(dropped) + " of overlaps dropped" : "");
}

}  // namespace tool
