#include "commands/sound.hpp"

#include "common/console.hpp"

namespace tool {
namespace {

// The muxer needs gaps to go on with the video. audiorate would fill them at once, and then drop
// the sound that the decoder still holds.
GstPadProbeReturn pass_gaps_by(GstPad* pad, GstPadProbeInfo* info, gpointer /*data*/) {
  GstEvent* event = GST_PAD_PROBE_INFO_EVENT(info);
  if (event->type != GST_EVENT_GAP) return GST_PAD_PROBE_OK;
  gst_pad_push_event(GST_PAD(GST_PAD_PARENT(pad)->srcpads->data), event);
  return GST_PAD_PROBE_HANDLED;
}

}  // namespace

std::optional<SoundTrack::Form> SoundTrack::Form::of(GstCaps* caps) {
  Form form;
  if (caps == nullptr ||
      !gst_structure_get(gst_caps_get_structure(caps, 0), "channels", G_TYPE_INT, &form.channels,
                         "rate", G_TYPE_INT, &form.rate, nullptr)) {
    return std::nullopt;
  }
  return form;
}

std::string SoundTrack::Form::text() const {
  return itu::text(counted(channels, "channel"), " at ", rate, " Hz");
}

std::unique_ptr<SoundTrack> SoundTrack::keep(GstPad* stream, GstElement* muxer) {
  constexpr int kMostChannels = 16;
  const std::optional<Form> form = Form::of(Owned<GstCaps>{gst_pad_get_current_caps(stream)}.get());
  if (!form || form->channels > kMostChannels) return nullptr;
  // The queue outlasts any video that is late or held back. qtmux takes surround only without
  // positions, and stops once the times are 40 ms from the count of samples.
  const std::string chain = itu::text(
      "queue max-size-buffers=0 max-size-time=0 max-size-bytes=0 ! "
      "audioconvert dithering=none ! audioresample ! "
      "audiorate name=filler skip-to-first=true tolerance=",
      15 * GST_MSECOND,
      " ! audio/x-raw,format={S16LE,S24LE},layout=interleaved,channels=", form->channels,
      ",rate=", form->rate, " ! ",
      form->channels > 2 ? "capssetter caps=audio/x-raw,channel-mask=(bitmask)0" : "identity");
  GstElement* branch = gst_parse_bin_from_description(chain.c_str(), TRUE, nullptr);
  const Owned<GstPad> track{branch ? gst_element_request_pad_simple(muxer, "audio_%u") : nullptr};
  if (!track) {
    gst_clear_object(&branch);
    return nullptr;
  }
  auto sound = std::make_unique<SoundTrack>();
  sound->form_ = *form;
  sound->filler_.reset(gst_bin_get_by_name(GST_BIN(branch), "filler"));
  gst_pad_add_probe(GST_PAD(sound->filler_->sinkpads->data), GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
                    pass_gaps_by, nullptr, nullptr);
  gst_pad_add_probe(stream, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, on_input, sound.get(), nullptr);
  gst_bin_add(GST_BIN(GST_ELEMENT_PARENT(muxer)), branch);
  gst_pad_link_full(GST_PAD(branch->srcpads->data), track.get(), GST_PAD_LINK_CHECK_NOTHING);
  gst_element_sync_state_with_parent(branch);
  gst_pad_link_full(stream, GST_PAD(branch->sinkpads->data), GST_PAD_LINK_CHECK_NOTHING);
  return sound;
}

GstPadProbeReturn SoundTrack::on_input(GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
  auto* self = static_cast<SoundTrack*>(data);
  if (GstEvent* event = GST_PAD_PROBE_INFO_EVENT(info); event->type == GST_EVENT_CAPS) {
    GstCaps* caps = nullptr;
    gst_event_parse_caps(event, &caps);
    if (Form::of(caps) != self->form_) self->later_form_ = Form::of(caps);
  }
  return GST_PAD_PROBE_OK;
}

std::string SoundTrack::describe() const {
  guint64 added = 0;
  guint64 dropped = 0;
  g_object_get(filler_.get(), "add", &added, "drop", &dropped, nullptr);
  const auto length = [this](guint64 samples) {
    return itu::text(gst_util_uint64_scale_ceil(samples, 1000, form_.rate), " ms");
  };
  return itu::text(form_.text(), ", kept as PCM",
                   form_.channels > 2 ? ", in their order, with no layout tag" : "",
                   later_form_ ? "; later sound is converted from " + later_form_->text() : "",
                   added > 0 ? "; " + length(added) + " of holes filled with silence" : "",
                   dropped > 0 ? "; " + length(dropped) + " of overlaps dropped" : "");
}

}  // namespace tool
