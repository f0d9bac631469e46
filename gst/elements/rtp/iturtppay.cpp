// iturtppay sends video as SMPTE ST 2110-20, and describes it in SDP. engine/rtp/ makes the
// packets.
#include <gst/rtp/gstrtpbasepayload.h>

#include <atomic>
#include <condition_variable>

#include "elements/base/colour_messages.hpp"
#include "elements/base/registration.hpp"
#include "elements/buffers/allocation.hpp"
#include "elements/buffers/frame.hpp"
#include "elements/caps/hdr_metadata.hpp"
#include "elements/caps/system_caps.hpp"
#include "elements/elements.hpp"
#include "elements/rtp/packet_lists.hpp"
#include "elements/rtp/sdp_writer.hpp"
#include "elements/wrappers/enum_type.hpp"
#include "elements/wrappers/pads.hpp"

namespace itu::rtp {
namespace {

// A sink sends a list as one burst. ST 2110-21 allows a wide sender bursts of 16 packets.
constexpr std::size_t kPacketsInList = 16;

struct PayValues : Destinations {
  PackingMode packing = PackingMode::general;
  std::string sdp;
  std::string sdp_location;
};

GType packing_type() {
  return register_enum(
      "GstItuRtpPacking",
      {{PackingMode::general, "general", "Fill each packet up to the mtu (2110GPM)"},
       {PackingMode::block, "block", "Put 1260 bytes of video in each (2110BPM)"}});
}

class ItuRtpPay final : public Element {
 public:
  static constexpr ElementInfo kInfo{"iturtppay", "GstItuRtpPay", "ST 2110-20 payloader",
                                     "Codec/Payloader/Network/RTP",
                                     "Sends uncompressed video as SMPTE ST 2110-20 (RFC 4175)"};
  using Instance = ElementInstance<ItuRtpPay, GstRTPBasePayload, GstRTPBasePayloadClass,
                                   gst_rtp_base_payload_get_type>;
  static constexpr std::array kPads{GST_PAD_SINK, GST_PAD_SRC};
  static GType parent_type() { return Instance::register_type<class_init>("GstItuRtpPayBase"); }
  static PropertyTable<PayValues> properties();
  static Owned<GstCaps> template_caps(GstPadDirection direction) {
    return direction == GST_PAD_SINK
               ? sendable_caps()
               : caps_from_string(
                     "application/"
                     "x-rtp,media=video,payload=[96,127],clock-rate=90000,encoding-name=RAW");
  }

  explicit ItuRtpPay(GstElement* gst);
  void settings_changed() { has_new_settings_ = true; }

  Settings<PayValues> settings;

 private:
  static void class_init(GstRTPBasePayloadClass* klass);
  [[nodiscard]] GstRTPBasePayload* base() const { return GST_RTP_BASE_PAYLOAD(gst()); }

  bool configure(GstCaps* caps);
  void publish_sdp();
  bool handle_event(Owned<GstEvent> event);
  GstFlowReturn send(GstBuffer* frame);
  void report_what_stays_behind(GstBuffer* frame);
  bool wait_until_playing(GstClockTime timestamp);
  void set_state(bool ItuRtpPay::*flag, bool value);
  void stop();

  std::atomic<bool> has_new_settings_ = false;
  std::optional<VideoCaps> in_;
  SentDescription description_;
  std::optional<Packetizer> packetizer_;
  guint mtu_ = 0;
  std::optional<PacketLists> lists_;
  std::optional<std::uint32_t> next_sequence_;
  GstClockTime next_timestamp_ = 0;
  bool is_prerolled_ = true;  // A flush makes the sinks preroll again, even while we play.
  Session session_;
  std::string written_location_;

  std::mutex state_mutex_;
  std::condition_variable state_changed_;
  bool is_playing_ = false;
  bool is_flushing_ = false;
};

PropertyTable<PayValues> ItuRtpPay::properties() {
  // clang-format off
  return PropertyTable<PayValues>{}
    .add_enum({"packing", "Packing", "How the rows are cut into packets"}, packing_type(), &PayValues::packing)
    .add_string({"address", "Address", "For the SDP: the address to which the sink sends"}, &PayValues::address)
    .add_uint({"port", "Port", "For the SDP: the port to which the sink sends"}, {1, 65535}, &PayValues::port)
    .add_string({"source-address", "Source address", "For the SDP: the address from which the sink sends, as a source filter"},
                &PayValues::source_address)
    .add_string({"second-address", "Second address", "For the SDP: the address of a second path (ST 2022-7)"},
                &PayValues::second_address)
    .add_uint({"second-port", "Second port", "For the SDP: the port of the second path; 0 for the same port"},
              {0, 65535}, &PayValues::second_port)
    .add_string({"second-source-address", "Second source address", "For the SDP: the source filter of the second path"},
                &PayValues::second_source_address)
    .add_string({"reference-clock", "Reference clock", "For the SDP: the value of ts-refclk; by default the pipeline's clock"},
                &PayValues::reference_clock)
    .add_string({"sdp", "SDP", "The whole description of the stream, once the caps are known"}, &PayValues::sdp, Access::read_only)
    .add_string({"sdp-location", "SDP location", "A file to write the description to"}, &PayValues::sdp_location);
  // clang-format on
}

ItuRtpPay::ItuRtpPay(GstElement* gst) : Element{gst} {
  g_object_set(gst, "mtu", kStandardPacketBytes, "timestamp-offset", 0, "auto-header-extension",
               FALSE, nullptr);
  gst_rtp_base_payload_set_options(base(), "video", TRUE, "RAW", kTicksPerSecond);
  on_rejected_caps(base()->sinkpad,
                   [this](GstCaps* caps) { guarded([&] { stream_of(VideoCaps{caps}); }); });
}

bool ItuRtpPay::configure(GstCaps* caps) {
  has_new_settings_ = false;
  packetizer_.reset();
  const VideoCaps& in = in_.emplace(VideoCaps{caps});
  const VideoStream stream = stream_of(in);
  const PackingMode mode = settings.get().packing;
  mtu_ = base()->mtu;
  const int limit = static_cast<int>(std::min<guint>(mtu_, G_MAXINT));
  const Packetizer& packetizer = packetizer_.emplace(stream, in.info().finfo->format, mode, limit);
  lists_.emplace(limit, 2 * packetizer.packet_count() / kPacketsInList + 2);
  description_ = describe(in, mode, limit);

  report_colour_guesses(*this, in, in.resolved_colour(), true,
                        "the in-* properties of an ituconvert before it");
  if (stream.fields() == 2 && !scan_of(in).order) {
    inform(
        "The caps give no field order, and the video is sent as {}. Add field-order if that is "
        "wrong.",
        field_order_name(stream.field_order));
  }
  if (gst_structure_has_field(in.fields(), kMasteringField) ||
      gst_structure_has_field(in.fields(), kLightLevelField))
    inform("ST 2110-20 does not carry the mastering display or the light levels of HDR.");
  const SystemMatch match = nearest_system(in, scan_of(in));
  session_.name = match.differences.empty() ? name_of(*match.system, match.variant.dynamic_range)
                                            : "Uncompressed video";
  if (!gst_rtp_base_payload_set_outcaps_structure(base(), description_.caps_fields().get())) {
    if (GST_PAD_IS_FLUSHING(base()->srcpad)) return false;
    throw Error{"Downstream does not take this RTP stream. Change the caps after this element."};
  }
  publish_sdp();
  return true;
}

void ItuRtpPay::publish_sdp() {
  const PayValues values = settings.get();
  const Owned<GstClock> clock{gst_element_get_clock(gst())};
  session_.clock = clock.get();
  session_.payload_type = static_cast<int>(base()->pt);
  session_.timestamp_offset = base()->ts_base;
  std::string text = sdp_text(description_, values, session_);
  const bool is_new = text != values.sdp;
  if (is_new) {
    // RFC 4566 asks for a version that rises, also from one run to the next.
    session_.id = base()->current_ssrc;
    session_.version =
        std::max<std::uint64_t>(session_.version + 1, g_get_real_time() / G_USEC_PER_SEC);
    text = sdp_text(description_, values, session_);
    settings.change([&](PayValues& own) { own.sdp = text; });
  }
  if (!values.sdp_location.empty() && (is_new || values.sdp_location != written_location_)) {
    // The file is replaced in one step, so a receiver never reads half of it.
    GError* failure = nullptr;
    g_file_set_contents(values.sdp_location.c_str(), text.data(), std::ssize(text), &failure);
    if (const Owned<GError> owned{failure})
      throw WriteError{"The SDP cannot be written: {}. Change sdp-location.", owned->message};
    written_location_ = values.sdp_location;
  }
  if (is_new) g_object_notify(G_OBJECT(gst()), "sdp");
}

void ItuRtpPay::report_what_stays_behind(GstBuffer* frame) {
  if (gst_buffer_get_video_time_code_meta(frame) != nullptr)
    inform("The video has timecode, which ST 2110-20 does not carry.");
  if (gst_buffer_get_video_caption_meta(frame) != nullptr)
    warn("The video has captions, which ST 2110-20 does not carry. Send them in another way.");
}

void ItuRtpPay::set_state(bool ItuRtpPay::*flag, bool value) {
  const std::scoped_lock lock{state_mutex_};
  this->*flag = value;
  state_changed_.notify_all();
}

// RTP time needs the base time, which a pipeline chooses only after its sinks have prerolled. A gap
// lets them do that without a packet. Returns false if a flush ends the wait.
bool ItuRtpPay::wait_until_playing(GstClockTime timestamp) {
  std::unique_lock lock{state_mutex_};
  if (is_playing_ && is_prerolled_) return true;
  lock.unlock();
  gst_pad_push_event(base()->srcpad, gst_event_new_gap(timestamp, 0));
  is_prerolled_ = true;
  lock.lock();
  state_changed_.wait(lock, [&] { return is_playing_ || is_flushing_; });
  return !is_flushing_;
}

GstFlowReturn ItuRtpPay::send(GstBuffer* frame) {
  if ((has_new_settings_ || mtu_ != base()->mtu) && !configure(in_.value().caps()))
    return GST_FLOW_FLUSHING;
  if (!packetizer_) return GST_FLOW_NOT_NEGOTIATED;
  Packetizer& packetizer = *packetizer_;
  const MappedFrame picture{frame, in_.value().info(), GST_MAP_READ};
  report_what_stays_behind(frame);
  const GstClockTime timestamp = frame->pts < kMaxTime ? frame->pts : next_timestamp_;
  next_timestamp_ = timestamp + Timeline{in_->frame_rate()}.time_of(1);
  if (!wait_until_playing(timestamp)) return GST_FLOW_FLUSHING;
  // Only now is the pipeline's clock known.
  if (!next_sequence_) publish_sdp();

  guint64 running = timestamp;
  const GstSegment& segment = base()->segment;
  const int sign =
      segment.format != GST_FORMAT_TIME
          ? 1
          : gst_segment_to_running_time_full(&segment, GST_FORMAT_TIME, timestamp, &running);
  // After a seek, the outermost bin has the new base time before its elements do.
  const auto base_time =
      static_cast<Nanoseconds>(gst_element_get_base_time(outermost_bin(gst()).get()));
  const Nanoseconds time = base_time + sign * static_cast<Nanoseconds>(std::min(running, kMaxTime));
  const PacketHeader header{
      static_cast<int>(base()->pt), false, next_sequence_.value_or(base()->seqnum_base),
      static_cast<std::uint32_t>(ticks_at(time) + base()->ts_base), base()->current_ssrc};
  const std::size_t count = packetizer.packet_count();
  next_sequence_ = header.sequence + count;
  base()->seqnum = *next_sequence_ - 1;
  base()->timestamp = header.timestamp;

  // The base class's own push would give every packet of a list a new RTP time, from its timestamp.
  packetizer.start(picture.source());
  GstFlowReturn flow = GST_FLOW_OK;
  for (std::size_t first = 0; first < count && flow == GST_FLOW_OK; first += kPacketsInList) {
    const std::size_t length = std::min(kPacketsInList, count - first);
    PacketList& list = lists_.value().take(length);
    for (std::size_t i = 0; i < length; ++i) {
      const std::size_t packet = first + i;
      packetizer.write(
          packet,
          list.prepare(i, packetizer.size_of(packet), timestamp + packetizer.delay_of(packet)),
          header);
    }
    flow = gst_pad_push_list(base()->srcpad, gst_buffer_list_ref(list.get()));
  }
  return flow;
}

bool ItuRtpPay::handle_event(Owned<GstEvent> event) {
  if (event->type == GST_EVENT_FLUSH_START) set_state(&ItuRtpPay::is_flushing_, true);
  if (event->type == GST_EVENT_FLUSH_STOP) {
    set_state(&ItuRtpPay::is_flushing_, false);
    is_prerolled_ = false;
  }
  if (event->type != GST_EVENT_SEGMENT)
    return Instance::parent_class()->sink_event(base(), event.release()) != FALSE;
  // The base class would hold the segment back until its own push, which we do not use.
  gst_event_copy_segment(event.get(), &base()->segment);
  return gst_pad_push_event(base()->srcpad, event.release()) != FALSE;
}

void ItuRtpPay::stop() {
  in_.reset();
  packetizer_.reset();
  lists_.reset();
  next_sequence_.reset();
  next_timestamp_ = 0;
  is_prerolled_ = true;
  written_location_.clear();
  settings.change([](PayValues& own) { own.sdp.clear(); });
  clear_posted_messages();
}

void ItuRtpPay::class_init(GstRTPBasePayloadClass* klass) {
  klass->set_caps = [](GstRTPBasePayload* base, GstCaps* caps) -> gboolean {
    ItuRtpPay& self = Instance::of(base);
    return self.guarded_or(false, [&] { return self.configure(caps); });
  };
  klass->handle_buffer = [](GstRTPBasePayload* base, GstBuffer* given) {
    const Owned<GstBuffer> frame{given};
    ItuRtpPay& self = Instance::of(base);
    return self.guarded_or(GST_FLOW_ERROR, [&] { return self.send(frame.get()); });
  };
  klass->sink_event = [](GstRTPBasePayload* base, GstEvent* event) -> gboolean {
    return Instance::of(base).handle_event(Owned<GstEvent>{event});
  };
  klass->query = [](GstRTPBasePayload* base, GstPad* pad, GstQuery* query) -> gboolean {
    if (query->type != GST_QUERY_ALLOCATION)
      return Instance::parent_class()->query(base, pad, query);
    answer_allocation_query(query);
    return TRUE;
  };
  GST_ELEMENT_CLASS(klass)->change_state = [](GstElement* element, GstStateChange change) {
    ItuRtpPay& self = Instance::of(element);
    self.set_state(&ItuRtpPay::is_playing_, GST_STATE_TRANSITION_NEXT(change) == GST_STATE_PLAYING);
    if (change == GST_STATE_CHANGE_READY_TO_PAUSED || change == GST_STATE_CHANGE_PAUSED_TO_READY)
      self.set_state(&ItuRtpPay::is_flushing_, change == GST_STATE_CHANGE_PAUSED_TO_READY);
    const GstStateChangeReturn result =
        GST_ELEMENT_CLASS(Instance::parent_class())->change_state(element, change);
    if (change == GST_STATE_CHANGE_PAUSED_TO_READY) self.stop();
    return result;
  };
}

}  // namespace
}  // namespace itu::rtp

bool itu::register_iturtppay(GstPlugin* plugin) {
  return Registration<rtp::ItuRtpPay>::add_to(plugin);
}
