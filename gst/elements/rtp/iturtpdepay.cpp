// iturtpdepay receives SMPTE ST 2110-20 and plain RFC 4175. engine/rtp/ makes the frames.
#include <gst/rtp/gstrtpbasedepayload.h>

#include <atomic>

#include "elements/base/registration.hpp"
#include "elements/buffers/allocation.hpp"
#include "elements/buffers/frame.hpp"
#include "elements/buffers/mapped_bytes.hpp"
#include "elements/elements.hpp"
#include "elements/metas/segmented.hpp"
#include "elements/rtp/description.hpp"
#include "elements/rtp/sdp_reader.hpp"
#include "elements/wrappers/pads.hpp"
#include "engine/base/text_file.hpp"
#include "engine/rtp/receive_clock.hpp"
#include "engine/rtp/receiver.hpp"

namespace itu::rtp {
namespace {

struct DepayValues : PacketCounts {
  std::string sdp;
  std::string sdp_location;
  Nanoseconds reorder_time = 50 * GST_MSECOND;
  std::uint64_t frames_concealed = 0;
};

struct BufferMemory final : PictureMemory {
  Owned<GstBuffer> buffer;
};

class ItuRtpDepay final : public Element, private Receiver::Client {
 public:
  static constexpr ElementInfo kInfo{"iturtpdepay", "GstItuRtpDepay", "ST 2110-20 depayloader",
                                     "Codec/Depayloader/Network/RTP",
                                     "Receives uncompressed video as SMPTE ST 2110-20 (RFC 4175)"};
  using Instance = ElementInstance<ItuRtpDepay, GstRTPBaseDepayload, GstRTPBaseDepayloadClass,
                                   gst_rtp_base_depayload_get_type>;
  static constexpr std::array kPads{GST_PAD_SINK, GST_PAD_SRC};
  static GType parent_type() { return Instance::register_type<class_init>("GstItuRtpDepayBase"); }
  static PropertyTable<DepayValues> properties();
  static Owned<GstCaps> template_caps(GstPadDirection direction) {
    return direction == GST_PAD_SRC
               ? receivable_caps()
               : caps_from_string(
                     "application/x-rtp,media=video,clock-rate=90000,encoding-name=RAW");
  }

  explicit ItuRtpDepay(GstElement* gst);
  void settings_changed() { has_new_settings_ = true; }

  Settings<DepayValues> settings;

 private:
  static void class_init(GstRTPBaseDepayloadClass* klass);
  [[nodiscard]] GstRTPBaseDepayload* base() const { return GST_RTP_BASE_DEPAYLOAD(gst()); }

  [[nodiscard]] Owned<GstCaps> described_caps() const;
  void configure();
  [[nodiscard]] Owned<GstCaps> accepted_caps(const Rational& rate) const;
  GstFlowReturn receive(GstBuffer* packet);
  bool handle_event(Owned<GstEvent> event);
  void drain();
  void stop();

  std::shared_ptr<PictureMemory> new_picture() override;
  void on_frame(const ReceivedFrame& frame) override;
  void on_notice(Notice notice) override;
  void measure_rate(const ReceivedFrame& frame);
  void negotiate();
  void start_segment();
  void push(const ReceivedFrame& frame);
  void publish_counts();

  std::atomic<bool> has_new_settings_ = true;
  std::atomic<Nanoseconds> latency_ = 0;
  Owned<GstCaps> in_;
  GstSegment segment_{};
  ReceivedDescription description_;
  GstVideoInfo layout_{};
  AlignedBufferPool pool_;
  std::optional<Receiver> receiver_;
  ReceiveClock clock_;
  GstFlowReturn flow_ = GST_FLOW_OK;
  unsigned noticed_ = 0;  // This has a bit for each Notice that has been posted.

  // If the description has no rate, the first frame waits here for the time of the second.
  std::optional<ReceivedFrame> waiting_;
  std::optional<Rational> rate_;
  std::optional<Ticks> last_time_;
  Rational measured_rate_;
  int agreeing_frames_ = 0;

  bool needs_caps_ = true;
  bool has_stream_ = false;
  bool has_segment_ = false;
  std::optional<Nanoseconds> expected_timestamp_;
};

PropertyTable<DepayValues> ItuRtpDepay::properties() {
  // clang-format off
  return PropertyTable<DepayValues>{}
    .add_string({"sdp", "SDP", "The sender's description, as text; it outranks sdp-location and the caps"}, &DepayValues::sdp)
    .add_string({"sdp-location", "SDP location", "A file with the sender's description; it outranks the caps"},
                &DepayValues::sdp_location)
    .add_uint64({"reorder-time", "Reorder time", "How long a frame waits for a missing packet, in nanoseconds"},
                {0, GST_SECOND / 2}, &DepayValues::reorder_time)
    .add_count({"packets-received", "Packets received", "All packets that have come"}, &DepayValues::received)
    .add_count({"packets-lost", "Packets lost", "Packets that did not come in time"}, &DepayValues::lost)
    .add_count({"packets-duplicate", "Duplicate packets", "Packets that came again, or too late"}, &DepayValues::duplicate)
    .add_count({"packets-rejected", "Packets rejected", "Packets that were malformed, or of another stream"}, &DepayValues::rejected)
    .add_count({"frames-concealed", "Frames concealed", "Frames with a part from the frame before"}, &DepayValues::frames_concealed);
  // clang-format on
}

// The base class's own chain function drops packets that are out of order, and refuses those that
// come without caps. So the pads get ours.
ItuRtpDepay::ItuRtpDepay(GstElement* gst) : Element{gst} {
  base()->clock_rate = kTicksPerSecond;
  GST_PAD_SET_ACCEPT_INTERSECT(base()->sinkpad);
  const GstPadChainFunction on_packet = [](GstPad* /*pad*/, GstObject* self, GstBuffer* packet) {
    return Instance::of(self).receive(Owned<GstBuffer>{packet}.get());
  };
  const GstPadChainListFunction on_list = [](GstPad* /*pad*/, GstObject* self,
                                             GstBufferList* given) {
    const Owned<GstBufferList> list{given};
    GstFlowReturn flow = GST_FLOW_OK;
    for (guint i = 0, count = gst_buffer_list_length(given); i < count && flow == GST_FLOW_OK; ++i)
      flow = Instance::of(self).receive(gst_buffer_list_get(given, i));
    return flow;
  };
  const GstPadQueryFunction on_query = [](GstPad* pad, GstObject* self,
                                          GstQuery* query) -> gboolean {
    if (!gst_pad_query_default(pad, self, query)) return FALSE;
    if (query->type == GST_QUERY_LATENCY) add_latency(query, Instance::of(self).latency_);
    return TRUE;
  };
  gst_pad_set_chain_function(base()->sinkpad, on_packet);
  gst_pad_set_chain_list_function(base()->sinkpad, on_list);
  gst_pad_set_query_function(base()->srcpad, on_query);
}

Owned<GstCaps> ItuRtpDepay::described_caps() const {
  const DepayValues values = settings.get();
  if (!values.sdp.empty()) return caps_from_sdp(values.sdp);
  if (!values.sdp_location.empty()) try {
      return caps_from_sdp(read_text_file(values.sdp_location, "an SDP file"));
    } catch (const ReadError& error) {
      throw ReadError{"The sdp-location '{}' cannot be used: {}", values.sdp_location,
                      error.what()};
    }
  if (in_) return Owned<GstCaps>{gst_caps_ref(in_.get())};
  throw Error{"Nothing describes the stream. Set sdp or sdp-location, or put sdpdemux first."};
}

Owned<GstCaps> ItuRtpDepay::accepted_caps(const Rational& rate) const {
  Owned<GstCaps> ours = description_.video_caps(rate);
  if (rate == 0) ours = without_fields(ours.get(), {"framerate"});
  const Owned<GstCaps> wanted{gst_pad_peer_query_caps(base()->srcpad, nullptr)};
  Owned<GstCaps> both{gst_caps_intersect_full(ours.get(), wanted.get(), GST_CAPS_INTERSECT_FIRST)};
  if (!gst_caps_is_empty(both.get())) return both;
  throw Error{
      "Downstream does not take the sender's video{}. Put ituconform or ituconvert after this "
      "element.",
      describe_caps_conflict(ours.get(), wanted.get())};
}

void ItuRtpDepay::configure() {
  drain();
  receiver_.reset();
  has_new_settings_ = false;
  description_ = ReceivedDescription::from_caps(gst_caps_get_structure(described_caps().get(), 0));
  const VideoStream& stream = description_.stream;
  const ResolvedColour colour = description_.resolved_colour();
  if (!colour.guesses.empty()) {
    inform(
        "The sender does not state all of its colour. It is taken to have {}. Add colorimetry to "
        "its SDP if that is wrong.",
        joined(colour.guesses, ", "));
  }
  const Owned<GstCaps> accepted = accepted_caps(stream.frame_rate);
  const GstVideoFormat format = gst_video_format_from_string(
      gst_structure_get_string(gst_caps_get_structure(accepted.get(), 0), "format"));
  const Owned<GstCaps> model{gst_caps_fixate(description_.video_caps(0).release())};
  gst_caps_set_simple(model.get(), "format", G_TYPE_STRING, gst_video_format_to_string(format),
                      nullptr);
  layout_ = VideoCaps{model.get()}.info();
  receiver_.emplace(Receiver::Setup{stream, format, colour.encoding.colorimetry.range,
                                    description_.payload_type, settings.get().reorder_time},
                    static_cast<Client&>(*this));
  rate_ = stream.frame_rate > 0 ? std::optional{stream.frame_rate} : std::nullopt;
  needs_caps_ = true;
  noticed_ = 0;
}

GstFlowReturn ItuRtpDepay::receive(GstBuffer* packet) {
  // Each path must learn that downstream has ended, though its packets may complete no frame.
  if (flow_ == GST_FLOW_EOS) return flow_;
  flow_ = GST_FLOW_OK;
  const bool is_handled = guarded([&] {
    if (!receiver_ || has_new_settings_) configure();
    const GstClockTime arrival = GST_BUFFER_DTS_OR_PTS(packet);
    receiver_.value().add(MappedBytes{packet, GST_MAP_READ}.bytes(),
                          arrival < kMaxTime ? std::optional<Nanoseconds>{arrival} : std::nullopt);
  });
  return is_handled ? flow_ : GST_FLOW_ERROR;
}

std::shared_ptr<PictureMemory> ItuRtpDepay::new_picture() {
  auto memory = std::make_shared<BufferMemory>();
  memory->buffer = pool_.take(layout_.size);
  // This is system memory, which stays where it is when the mapping ends.
  memory->planes = MappedFrame{memory->buffer.get(), layout_, GST_MAP_WRITE}.target();
  return memory;
}

void ItuRtpDepay::on_notice(Notice notice) {
  const unsigned bit = 1U << static_cast<unsigned>(notice);
  publish_counts();
  if ((std::exchange(noticed_, noticed_ | bit) & bit) != 0) return;
  const VideoStream& stream = description_.stream;
  switch (notice) {
    case Notice::malformed_packet:
      return warn(
          "Some packets are not uncompressed video, or are cut short, and are left out. Check the "
          "port, and the mtu of the source.");
    case Notice::other_payload_type:
      return warn(
          "Some packets do not have the payload type {}, and are left out. Check the SDP and the "
          "port.",
          description_.payload_type.value_or(0));
    case Notice::packet_outside_picture:
      return warn(
          "Some packets do not fit {} {}x{} {} at {} bits, and are left out. Check that the SDP is "
          "the sender's.",
          stream.fields() == 2 ? "interlaced" : "progressive", stream.size.width,
          stream.size.height, stream.groups->sampling, stream.groups->depth);
    case Notice::other_sender:
      return warn(
          "Packets of a second sender are left out. Give each sender its own address or port.");
    case Notice::sender_restarted:
      return inform("The sender has started again, and is followed.");
    case Notice::joined_within_frame:
      return inform("The stream was joined within a frame, and starts with the next one.");
  }
}

void ItuRtpDepay::publish_counts() {
  const PacketCounts fresh = receiver_.value().take_counts();
  settings.change([&](DepayValues& all) {
    all.received += fresh.received;
    all.lost += fresh.lost;
    all.duplicate += fresh.duplicate;
    all.rejected += fresh.rejected;
  });
}

// The first two frames give the rate. After that it changes only if several frames agree.
void ItuRtpDepay::measure_rate(const ReceivedFrame& frame) {
  constexpr int kConvincingFrames = 5;
  const std::optional<Ticks> last = std::exchange(last_time_, frame.time);
  if (!last || frame.starts_stream) return;
  const Rational measured = usual_rate_for(frame.time - *last);
  agreeing_frames_ = std::exchange(measured_rate_, measured) == measured ? agreeing_frames_ + 1 : 1;
  if (rate_ && (measured == 0 || measured == rate_ || agreeing_frames_ < kConvincingFrames)) return;
  rate_ = measured;
  needs_caps_ = true;
  inform("The sender does not state its frame rate. Its RTP times give {}.",
         measured > 0 ? rate_text(measured) : "no steady rate");
}

void ItuRtpDepay::on_frame(const ReceivedFrame& frame) {
  if (description_.stream.frame_rate == 0) measure_rate(frame);
  if (const std::optional<ReceivedFrame> first = std::exchange(waiting_, {})) push(*first);
  if (rate_) return push(frame);
  waiting_ = frame;
}

void ItuRtpDepay::negotiate() {
  GstPad* source = base()->srcpad;
  const Rational rate = rate_.value_or(0);
  const Owned<GstCaps> accepted = accepted_caps(rate);
  const Owned<GstCaps> caps{gst_caps_fixate(description_.video_caps(rate).release())};
  gst_caps_set_simple(caps.get(), "format", G_TYPE_STRING, layout_.finfo->name, nullptr);
  // Downstream now wants another format, in which the next frames are made.
  if (!gst_caps_can_intersect(accepted.get(), caps.get())) has_new_settings_ = true;
  if (!std::exchange(has_stream_, true))
    gst_pad_push_event(source,
                       gst_event_new_stream_start(
                           take_string(gst_pad_create_stream_id(source, gst(), nullptr)).c_str()));
  gst_pad_set_caps(source, caps.get());
  needs_caps_ = false;
  // A frame is whole one frame period after its first packet, and may then wait for a late one.
  const Nanoseconds latency =
      Timeline{rate > 0 ? rate : 25}.time_of(1) + settings.get().reorder_time;
  if (latency_.exchange(latency) != latency)
    gst_element_post_message(gst(), gst_message_new_latency(GST_OBJECT(gst())));
}

// The timestamps are running times, so they outlast the segments of several paths.
void ItuRtpDepay::start_segment() {
  if (std::exchange(has_segment_, true)) return;
  GstSegment whole;
  gst_segment_init(&whole, GST_FORMAT_TIME);
  gst_pad_push_event(base()->srcpad, gst_event_new_segment(&whole));
}

void ItuRtpDepay::push(const ReceivedFrame& frame) {
  GstPad* source = base()->srcpad;
  if (gst_pad_check_reconfigure(source) || needs_caps_) negotiate();
  start_segment();
  std::optional<Nanoseconds> arrival = frame.arrival;
  if (arrival && segment_.format == GST_FORMAT_TIME) {
    const guint64 running = gst_segment_to_running_time(&segment_, GST_FORMAT_TIME, *arrival);
    arrival = running < kMaxTime ? std::optional<Nanoseconds>{running} : std::nullopt;
  }
  const Rational rate = rate_.value_or(0);
  if (frame.starts_stream) clock_.restart();
  const Nanoseconds timestamp = clock_.timestamp_of(frame.time, arrival, rate);

  // The receiver keeps the picture to conceal with, so downstream gets memory that it cannot write.
  Owned<GstBuffer> buffer{gst_buffer_copy(static_cast<BufferMemory&>(*frame.picture).buffer.get())};
  const VideoStream& stream = description_.stream;
  buffer->pts = timestamp;
  const Nanoseconds period = Timeline{rate > 0 ? rate : 25}.time_of(1);
  if (rate > 0) buffer->duration = clock_.duration();
  const std::optional<Nanoseconds> expected =
      std::exchange(expected_timestamp_, timestamp + period);
  if (frame.starts_stream || !expected || (rate > 0 && timestamp - *expected > period / 2))
    GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
  if (stream.fields() == 2) set_scan_flags(buffer.get(), stream.field_order);
  if (stream.scan == Scan::segmented) mark_segmented(buffer.get());

  publish_counts();
  if (frame.concealed > 0) settings.change([](DepayValues& all) { ++all.frames_concealed; });
  if (frame.concealed > 0 || frame.lost_packets > 0) {
    // With the wrong SDP much seems lost, and the warning about that names the true cause.
    if ((noticed_ >> static_cast<unsigned>(Notice::packet_outside_picture) & 1) == 0)
      warn(
          "Packets were lost, and are concealed from the frame before. Check the network, and "
          "raise "
          "the buffer-size of udpsrc.");
    post("iturtpdepay", {{"running-time", as_count(timestamp)},
                         {"packets-lost", as_count(frame.lost_packets)},
                         {"concealed", 100 * frame.concealed}});
  }
  if (flow_ == GST_FLOW_OK) flow_ = gst_pad_push(source, buffer.release());
}

void ItuRtpDepay::drain() {
  if (!receiver_) return;
  receiver_->drain();
  if (const std::optional<ReceivedFrame> first = std::exchange(waiting_, {})) push(*first);
  publish_counts();
}

// A funnel sends the first three events again each time that it changes to another path.
bool ItuRtpDepay::handle_event(Owned<GstEvent> event) {
  switch (event->type) {
    case GST_EVENT_STREAM_START:
      if (std::exchange(has_stream_, true)) return true;
      break;
    case GST_EVENT_SEGMENT:
      gst_event_copy_segment(event.get(), &segment_);
      return true;
    case GST_EVENT_CAPS:
      if (GstCaps* caps = caps_of(event.get()); !in_ || !gst_caps_is_equal(caps, in_.get())) {
        in_.reset(gst_caps_ref(caps));
        if (receiver_ && ReceivedDescription::from_caps(
                             gst_caps_get_structure(described_caps().get(), 0)) != description_)
          has_new_settings_ = true;
      }
      return true;
    case GST_EVENT_GAP:
      // A sink can preroll on a gap only after caps and a segment.
      if (!receiver_) configure();
      if (needs_caps_ && rate_) negotiate();
      if (needs_caps_) return true;
      start_segment();
      break;
    case GST_EVENT_EOS:
      flow_ = GST_FLOW_OK;
      guarded([&] { drain(); });
      break;
    case GST_EVENT_FLUSH_STOP:
      receiver_.reset();
      waiting_.reset();
      clock_ = {};
      has_segment_ = false;
      flow_ = GST_FLOW_OK;
      break;
    default:
      // A jitter buffer announces each lost packet, which the receiver finds out for itself.
      if (gst_event_has_name(event.get(), "GstRTPPacketLost")) return true;
  }
  return gst_pad_event_default(base()->sinkpad, GST_OBJECT(gst()), event.release()) != FALSE;
}

void ItuRtpDepay::stop() {
  receiver_.reset();
  waiting_.reset();
  last_time_.reset();
  expected_timestamp_.reset();
  in_.reset();
  pool_.clear();
  clock_ = {};
  segment_ = {};
  flow_ = GST_FLOW_OK;
  has_stream_ = has_segment_ = false;
  clear_posted_messages();
}

void ItuRtpDepay::class_init(GstRTPBaseDepayloadClass* klass) {
  klass->handle_event = [](GstRTPBaseDepayload* base, GstEvent* given) -> gboolean {
    Owned<GstEvent> event{given};
    ItuRtpDepay& self = Instance::of(base);
    return self.guarded_or(false, [&] { return self.handle_event(std::move(event)); });
  };
  GST_ELEMENT_CLASS(klass)->change_state = [](GstElement* element, GstStateChange change) {
    ItuRtpDepay& self = Instance::of(element);
    if (change == GST_STATE_CHANGE_READY_TO_PAUSED) {
      self.settings.change([](DepayValues& all) {
        static_cast<PacketCounts&>(all) = {};
        all.frames_concealed = 0;
      });
    }
    const GstStateChangeReturn result =
        GST_ELEMENT_CLASS(Instance::parent_class())->change_state(element, change);
    if (change == GST_STATE_CHANGE_PAUSED_TO_READY) self.stop();
    return result;
  };
}

}  // namespace
}  // namespace itu::rtp

bool itu::register_iturtpdepay(GstPlugin* plugin) {
  return Registration<rtp::ItuRtpDepay>::add_to(plugin);
}
