// ituframesync gives one frame of a system for every tick of the clock, whatever its input does. It
// is a live source with a sink pad, and the two sides meet only in the store:
//
//   the input's thread    InputTimer -> InputConformer -> FrameStore
//   the output's thread                                   FrameStore -> OutputFrames
#include <condition_variable>

#include "elements/base/generator.hpp"
#include "elements/base/registration.hpp"
#include "elements/caps/system_caps.hpp"
#include "elements/elements.hpp"
#include "elements/framesync/input_conformer.hpp"
#include "elements/framesync/input_timer.hpp"
#include "elements/framesync/output_frames.hpp"
#include "elements/framesync/surroundings.hpp"
#include "elements/wrappers/enum_type.hpp"
#include "elements/wrappers/pads.hpp"
#include "engine/cadence/frame_store.hpp"
#include "engine/cadence/input_offset.hpp"

namespace itu {
namespace {

struct FrameCounts {
  std::uint64_t frames_in = 0;
  std::uint64_t frames_out = 0;
  std::uint64_t frames_dropped = 0;
  std::uint64_t frames_repeated = 0;
};

struct SyncValues : ConformValues, FrameCounts {
  LossPicture on_loss = LossPicture::freeze;
  Nanoseconds loss_timeout = 500 * GST_MSECOND;
  Nanoseconds latency = 120 * GST_MSECOND;
  bool align_to_clock = false;
  bool forward_eos = false;
};

GType loss_picture_type() {
  return register_enum(
      "GstItuLossPicture",
      {{LossPicture::freeze, "freeze", "The last picture, or black if there is none"},
       {LossPicture::black, "black", "Black"},
       {LossPicture::bars, "bars", "RP 219 bars, or BT.2111 bars in HDR"}});
}

class ItuFrameSync final : public Generator {
 public:
  static constexpr ElementInfo kInfo{"ituframesync", "GstItuFrameSync", "Frame synchronizer",
                                     "Filter/Converter/Video",
                                     "Gives one frame of a television system for every tick of the "
                                     "clock, whatever the input does"};
  static constexpr std::array kPads{GST_PAD_SINK, GST_PAD_SRC};
  static PropertyTable<SyncValues> properties();
  static Owned<GstCaps> template_caps(GstPadDirection direction) {
    return direction == GST_PAD_SINK ? system_memory_caps() : conformed_caps(nullptr, {});
  }

  explicit ItuFrameSync(GstElement* gst);
  void settings_changed();

  Settings<SyncValues> settings;

 private:
  using Target = std::shared_ptr<const ConformedOutput>;
  struct Stored {
    Owned<GstBuffer> buffer;
    Target target;
    Nanoseconds duration = 0;  // The input counts as present for this long.
  };
  using Store = FrameStore<Stored>;

  // These run on the input's thread.
  GstFlowReturn receive(Owned<GstBuffer> buffer);
  void conform(Owned<GstBuffer> buffer);
  void follow_reset_of_time();
  void prepare_conformer();
  void allow_for_conversion(Nanoseconds wait);
  void store(Owned<GstBuffer> frame);
  bool handle_input_event(Owned<GstEvent> event);
  void ask_upstream_for_latency();

  // These run on the output's thread.
  bool load_settings() override;
  Owned<GstCaps> choose_output(GstCaps* candidates) override;
  void configure(const VideoCaps& out) override { frames_->configure(out); }
  std::optional<Nanoseconds> input_delay() override { return delay(); }
  [[nodiscard]] bool has_ended() override;
  Owned<GstBuffer> make_frame(const ScheduledFrame& tick) override;
  void report_signal(const ScheduledFrame& tick, bool is_present);

  // Any thread may call these.
  Pacing pacing() override { return {true, settings.get().align_to_clock}; }
  Owned<GstCaps> offered_caps() override { return template_caps(GST_PAD_SRC); }
  bool handle_query(GstQuery* query) override;
  [[nodiscard]] bool is_seekable() override { return false; }
  void on_ending() override;
  [[nodiscard]] Nanoseconds delay() const { return upstream_latency_ + own_delay(); }
  [[nodiscard]] Nanoseconds own_delay() const {
    return std::max(settings.get().latency, conversion_delay_.load());
  }
  [[nodiscard]] std::optional<Nanoseconds> running_time() const;
  void choose_target();
  void drop(Stored frame);
  void count(std::uint64_t FrameCounts::*member) {
    settings.change([&](SyncValues& values) { ++(values.*member); });
  }
  void start() override;
  void stop() override;

  GstPad* sink_;
  std::atomic<Nanoseconds> upstream_latency_ = 0;
  std::atomic<Nanoseconds> conversion_delay_ = 0;
  std::atomic<Nanoseconds> reported_delay_ = 0;
  std::atomic<bool> is_input_live_ = true;
  std::atomic<bool> needs_new_target_ = true;
  std::atomic<bool> needs_new_conformer_settings_ = true;

  // The input's thread owns these.
  struct Input {
    Owned<GstCaps> caps;
    GstSegment segment{};
    InputTimer timer;
    std::unique_ptr<InputConformer> conformer;
    Target target;
    bool has_new_caps = true;
    bool starts_run = true;
    bool is_draining = false;
    bool must_catch_up = false;
    bool is_later_stream =
        false;  // It follows a flush or an end, so its times may have begun again.
  };
  Input input_;

  // The mutex guards these.
  struct Shared {
    Target target;  // The conformer makes this. The output follows when it has shown the frames of
                    // before.
    Owned<GstCaps> input_caps;
    Store store;
    InputOffset offset;
    std::deque<std::vector<CaptionPacket>> dropped_captions;
    std::deque<Owned<GstEvent>> events;
    bool is_flushing = false;
    bool is_ending = false;
    bool has_input_ended = false;
    bool has_lost_captions = false;
    Nanoseconds last_tick_time = 0;
  };
  std::mutex mutex_;
  std::mutex choice_mutex_;  // This is held while a target is chosen, which asks downstream.
  std::condition_variable has_room_;
  Shared shared_;

  // The output's thread owns these.
  struct Output {
    Target target;
    std::optional<Nanoseconds> present_until;
    bool has_had_input = false;
    bool is_lost = false;
  };
  Output output_;
  std::unique_ptr<OutputFrames> frames_ = std::make_unique<OutputFrames>();
};

PropertyTable<SyncValues> ItuFrameSync::properties() {
  // clang-format off
  return PropertyTable<SyncValues>{}
    .add_group<ConformValues>()
    .add_enum({"on-loss", "On loss", "What to show when the input is lost"}, loss_picture_type(), &SyncValues::on_loss)
    .add_uint64({"loss-timeout", "Loss timeout", "How long the last picture is held before the input counts as lost, in nanoseconds"},
                {0, 3600 * GST_SECOND}, &SyncValues::loss_timeout)
    .add_uint64({"latency", "Latency", "The delay that this element adds, in nanoseconds"}, {0, 10 * GST_SECOND}, &SyncValues::latency)
    .add_bool({"align-to-clock", "Align to clock", "Puts the frames on the grid that starts at the clock's epoch"},
              &SyncValues::align_to_clock)
    .add_bool({"forward-eos", "Forward EOS", "Ends the output when the input ends"}, &SyncValues::forward_eos)
    .add_count({"frames-in", "Frames in", "Frames that have come in"}, &SyncValues::frames_in)
    .add_count({"frames-out", "Frames out", "Frames that have gone out"}, &SyncValues::frames_out)
    .add_count({"frames-dropped", "Frames dropped", "Conformed frames that were never shown"}, &SyncValues::frames_dropped)
    .add_count({"frames-repeated", "Frames repeated", "Ticks that showed the last picture again"}, &SyncValues::frames_repeated);
  // clang-format on
}

ItuFrameSync::ItuFrameSync(GstElement* gst)
    : Generator{gst},
      sink_{gst_pad_new_from_template(gst_element_get_pad_template(gst, "sink"), "sink")} {
  static constexpr auto kSelf = [](GstObject* self) -> ItuFrameSync& {
    return static_cast<ItuFrameSync&>(Instance::of(self));
  };
  const GstPadChainFunction on_buffer = [](GstPad* /*pad*/, GstObject* self, GstBuffer* given) {
    Owned<GstBuffer> buffer{given};
    return kSelf(self).guarded_or(GST_FLOW_ERROR,
                                  [&] { return kSelf(self).receive(std::move(buffer)); });
  };
  const GstPadEventFunction on_event = [](GstPad* /*pad*/, GstObject* self,
                                          GstEvent* given) -> gboolean {
    Owned<GstEvent> event{given};
    return kSelf(self).guarded_or(false,
                                  [&] { return kSelf(self).handle_input_event(std::move(event)); });
  };
  // No query goes through, because the two sides have their own caps, pools and times.
  const GstPadQueryFunction on_query = [](GstPad* pad, GstObject* self,
                                          GstQuery* query) -> gboolean {
    if (query->type == GST_QUERY_ACCEPT_CAPS) return accept_by_template(pad, query);
    if (query->type == GST_QUERY_CAPS) return gst_pad_query_default(pad, self, query);
    if (query->type == GST_QUERY_ALLOCATION) answer_allocation_query(query);
    return query->type == GST_QUERY_ALLOCATION || query->type == GST_QUERY_DRAIN;
  };
  gst_pad_set_chain_function(sink_, on_buffer);
  gst_pad_set_event_function(sink_, on_event);
  gst_pad_set_query_function(sink_, on_query);
  gst_element_add_pad(gst, sink_);
  gst_base_src_set_live(source(), TRUE);
}

void ItuFrameSync::settings_changed() {
  needs_new_target_ = needs_new_conformer_settings_ = true;
  Generator::settings_changed();
  if (GST_PAD_MODE(sink_) != GST_PAD_MODE_NONE && reported_delay_ != delay())
    gst_element_post_message(gst(), gst_message_new_latency(GST_OBJECT(gst())));
}

std::optional<Nanoseconds> ItuFrameSync::running_time() const {
  const GstClockTime time = GST_STATE(gst()) == GST_STATE_PLAYING
                                ? gst_element_get_current_running_time(gst())
                                : GST_CLOCK_TIME_NONE;
  return time < kMaxTime ? std::optional<Nanoseconds>{time} : std::nullopt;
}

// Upstream's part of the delay never shrinks, so the output does not step when the input goes away.
void ItuFrameSync::ask_upstream_for_latency() {
  const Owned<GstQuery> query{gst_query_new_latency()};
  gboolean is_live = FALSE;
  GstClockTime least = 0;
  if (!gst_pad_peer_query(sink_, query.get())) return;
  gst_query_parse_latency(query.get(), &is_live, &least, nullptr);
  is_input_live_ = is_live != FALSE;
  if (is_live && least < 60 * GST_SECOND)
    upstream_latency_ = std::max(upstream_latency_.load(), static_cast<Nanoseconds>(least));
}

bool ItuFrameSync::handle_query(GstQuery* query) {
  if (query->type != GST_QUERY_LATENCY) return Generator::handle_query(query);
  ask_upstream_for_latency();
  reported_delay_ = delay();
  gst_query_set_latency(query, TRUE, reported_delay_, GST_CLOCK_TIME_NONE);
  return true;
}

// With system=auto, the input can choose the system only until the first frame has gone out.
void ItuFrameSync::choose_target() {
  const std::scoped_lock choosing{choice_mutex_};
  if (!needs_new_target_.exchange(false)) return;
  const SyncValues values = settings.get();
  std::unique_lock lock{mutex_};
  const Target old = shared_.target;
  const Owned<GstCaps> in =
      shared_.input_caps ? Owned<GstCaps>{gst_caps_ref(shared_.input_caps.get())}
                         : caps_from_string(
                               "video/x-raw,format=I422_10LE,width=1920,height=1080,framerate=25/"
                               "1,interlace-mode=interleaved");
  lock.unlock();
  const bool keeps_system = old && values.frames_out > 0;
  ConformValues wanted = values;
  if (keeps_system && values.system == SystemChoice::automatic && values.aspect == Aspect::wide)
    wanted.aspect = old->variant.aspect;
  ConformedOutput chosen;
  try {
    chosen = choose_conformed_output(VideoCaps{in.get()}, wanted, source()->srcpad,
                                     keeps_system ? old->system : nullptr);
  } catch (const Error& error) {
    // A mistyped property must not take the output off the air.
    if (!keeps_system) throw;
    return warn("{} The output stays as it is.", error.what());
  }
  if (old && gst_caps_is_equal(old->caps.get(), chosen.caps.get())) return;
  lock.lock();
  shared_.target = std::make_shared<ConformedOutput>(std::move(chosen));
}

bool ItuFrameSync::handle_input_event(Owned<GstEvent> event) {
  const GstEventType type = event->type;
  if (type == GST_EVENT_SEGMENT) gst_event_copy_segment(event.get(), &input_.segment);
  if (GstCaps* caps = caps_of(event.get())) {
    input_.caps.reset(gst_caps_ref(caps));
    input_.has_new_caps = true;
  }
  if (type == GST_EVENT_EOS || type == GST_EVENT_FLUSH_STOP) {
    if (input_.conformer) input_.conformer->drain(input_.timer.next_stamp());
    input_.starts_run = input_.is_later_stream = true;
  }
  const std::scoped_lock lock{mutex_};
  if (type == GST_EVENT_EOS || type == GST_EVENT_STREAM_START || type == GST_EVENT_FLUSH_STOP)
    shared_.has_input_ended = type == GST_EVENT_EOS;
  if (type == GST_EVENT_FLUSH_START || type == GST_EVENT_FLUSH_STOP) {
    shared_.is_flushing = type == GST_EVENT_FLUSH_START;
    for (Store::Entry& entry : std::exchange(shared_.store.waiting(), {}))
      drop(std::move(entry.frame));
    has_room_.notify_all();
  }
  // The output is a stream of its own, so only the events that describe the content go on.
  constexpr std::size_t kMostEvents = 256;
  if ((type == GST_EVENT_TAG || type == GST_EVENT_CUSTOM_DOWNSTREAM) &&
      shared_.events.size() < kMostEvents)
    shared_.events.push_back(std::move(event));
  return true;
}

GstFlowReturn ItuFrameSync::receive(Owned<GstBuffer> buffer) {
  if (input_.has_new_caps || input_.starts_run) {
    ask_upstream_for_latency();
    // A file that starts late plays from its first frame, unless it must keep up with its sound.
    input_.must_catch_up =
        !is_input_live_ && !input_.is_later_stream && carries_sound(outermost_bin(gst()).get());
    if (reported_delay_ != delay())
      gst_element_post_message(gst(), gst_message_new_latency(GST_OBJECT(gst())));
  }
  // A file is played at the speed of the clock. It is read only as far ahead as is useful.
  constexpr std::size_t kFramesAhead = 6;
  for (bool has_room = false; !has_room;) {
    follow_reset_of_time();
    std::unique_lock lock{mutex_};
    has_room = has_room_.wait_for(lock, std::chrono::milliseconds{20}, [&] {
      return is_input_live_ || shared_.store.waiting().size() < kFramesAhead ||
             shared_.is_flushing || shared_.is_ending;
    });
    if (shared_.is_flushing) return GST_FLOW_FLUSHING;
    if (shared_.is_ending) return GST_FLOW_EOS;
  }
  conform(std::move(buffer));
  return GST_FLOW_OK;
}

// A flushing seek that reaches another sink, such as that of the sound, makes the pipeline start
// its running time again. Our own sink then waits for a time that is far ahead, until it is flushed
// too.
void ItuFrameSync::follow_reset_of_time() {
  const std::optional<Nanoseconds> now = running_time();
  std::unique_lock lock{mutex_};
  if (!now || *now >= shared_.last_tick_time - kSecond / 10) return;
  shared_.last_tick_time = 0;
  shared_.offset.restart();
  lock.unlock();
  inform("The pipeline has started its running time again, and so does the output.");
  restart_at_present();
}

void ItuFrameSync::prepare_conformer() {
  if (input_.has_new_caps) {
    const VideoCaps checked{input_.caps.get()};
    const std::scoped_lock lock{mutex_};
    const bool is_first = !shared_.input_caps;
    shared_.input_caps.reset(gst_caps_ref(checked.caps()));
    if (is_first && settings.get().frames_out == 0) needs_new_target_ = true;
  }
  choose_target();
  std::unique_lock lock{mutex_};
  const Target target = shared_.target;
  lock.unlock();
  if (!target) throw Error{"Downstream takes no system."};
  if (!input_.conformer)
    input_.conformer =
        std::make_unique<InputConformer>(*this, std::bind_front(&ItuFrameSync::store, this));
  const bool has_new_target = target != input_.target;
  if (has_new_target) {
    input_.conformer->drain(input_.timer.next_stamp());
    input_.target = target;
    Generator::settings_changed();
  }
  if (needs_new_conformer_settings_.exchange(false) || has_new_target || input_.has_new_caps)
    input_.conformer->configure(*target, !is_input_live_);
  if (is_input_live_ && settings.get().allow_retime)
    inform("allow-retime does nothing, because a live input cannot change its speed.");
  if (input_.has_new_caps || has_new_target)
    input_.timer.set_caps(input_.caps.get(), target->system->frame_rate);
  input_.has_new_caps = false;
}

void ItuFrameSync::conform(Owned<GstBuffer> buffer) {
  try {
    if (!input_.caps) throw Error{"Buffers came without caps. Put a capsfilter or a parser first."};
    prepare_conformer();
  } catch (const Error& error) {
    warn("The input cannot be shown. {}", error.what());
    count(&FrameCounts::frames_in);
    return count(&FrameCounts::frames_dropped);
  }
  const Nanoseconds now = running_time().value_or(0);
  const GstClockTime running =
      input_.segment.format == GST_FORMAT_TIME
          ? gst_segment_to_running_time(&input_.segment, GST_FORMAT_TIME, buffer->pts)
          : GST_CLOCK_TIME_NONE;
  std::optional<Nanoseconds> time;
  if (running < kMaxTime) time = running;
  if (!time && (is_input_live_ || input_.starts_run)) time = now;
  InputTimer& timer = input_.timer;
  const Nanoseconds timeout = std::max(settings.get().loss_timeout, 2 * delay());
  if (!input_.starts_run &&
      timer.breaks_run(time, now, is_input_live_ ? timeout : 3600 * kSecond)) {
    input_.is_draining = true;
    input_.conformer->drain(timer.next_stamp());
    input_.is_draining = false;
    input_.starts_run = true;
  }
  if (is_from_bounded_pool(*buffer)) buffer.reset(gst_buffer_copy_deep(buffer.get()));
  make_writable(buffer);
  if (timer.stamp(buffer.get(), time, now)) count(&FrameCounts::frames_in);
  if (!input_.conformer->add(std::move(buffer), timer.caps())) count(&FrameCounts::frames_dropped);
  allow_for_conversion(input_.conformer->latency());
}

// A frame that interpolation holds for longer than the latency could never be on time.
void ItuFrameSync::allow_for_conversion(Nanoseconds wait) {
  const SyncValues values = settings.get();
  // Making the frame takes time too.
  const Nanoseconds needed = wait + 40 * GST_MSECOND;
  if (values.motion == MotionMode::repeat || wait == 0 || needed <= own_delay()) return;
  conversion_delay_ = needed;
  inform("With this motion the conversion needs {} ms, and the latency is raised to that.",
         needed / GST_MSECOND);
  gst_element_post_message(gst(), gst_message_new_latency(GST_OBJECT(gst())));
}

void ItuFrameSync::store(Owned<GstBuffer> frame) {
  const InputTimer& timer = input_.timer;
  const Nanoseconds time = static_cast<Nanoseconds>(frame->pts) + timer.difference();
  const Nanoseconds period = Timeline{input_.target->system->frame_rate}.time_of(1);
  const Nanoseconds latency = settings.get().latency;
  Stored stored{std::move(frame), input_.target,
                timer.is_uneven() ? std::max(timer.frame_period(), period) : period};
  const std::optional<Nanoseconds> now = running_time();

  std::unique_lock lock{mutex_};
  // The conformer held this frame while the input was away, and its time has passed.
  if (input_.is_draining && now > time + shared_.offset.get() + delay() + period)
    return drop(std::move(stored));
  const bool starts_run = std::exchange(input_.starts_run, false);
  const Nanoseconds before = shared_.offset.get();
  if (starts_run) shared_.offset.restart();
  if (now)
    shared_.offset.observe(*now - time,
                           {period, delay(), latency, is_input_live_, input_.must_catch_up});
  const Nanoseconds offset = shared_.offset.get();
  std::deque<Store::Entry>& waiting = shared_.store.waiting();
  // The frames of the last run keep the times that they had.
  if (starts_run) {
    for (Store::Entry& entry : waiting) entry.time += before - offset;
  }
  shared_.store.add({std::move(stored), time, starts_run, timer.is_uneven()});
  const auto capacity = static_cast<std::size_t>(
      (std::max(delay(), pipeline_latency()) + InputOffset::kLongestLead) / period + 4);
  for (; is_input_live_ && waiting.size() > capacity; waiting.pop_front())
    drop(std::move(waiting.front().frame));
  lock.unlock();
  if (offset > 0) {
    warn(
        "The input comes too late for its timestamps, so the picture is delayed by more than the "
        "latency. If sound takes another way, raise latency to keep the two in step.");
  }
}

// The mutex must be held.
void ItuFrameSync::drop(Stored frame) {
  count(&FrameCounts::frames_dropped);
  std::vector<CaptionPacket> captions = captions_of(frame.buffer.get());
  // This is more than a minute of frames, for which the output must have been blocked.
  constexpr std::size_t kMostCaptionedFrames = 4096;
  if (captions.empty()) return;
  if (shared_.dropped_captions.size() == kMostCaptionedFrames) {
    shared_.dropped_captions.pop_front();
    shared_.has_lost_captions = true;
  }
  shared_.dropped_captions.push_back(std::move(captions));
}

bool ItuFrameSync::load_settings() {
  choose_target();
  const std::scoped_lock lock{mutex_};
  const std::deque<Store::Entry>& waiting = shared_.store.waiting();
  return shared_.target != output_.target &&
         (waiting.empty() || waiting.front().frame.target != output_.target);
}

Owned<GstCaps> ItuFrameSync::choose_output(GstCaps* candidates) {
  const auto is_taken = [&](const Target& target) {
    return target && gst_caps_can_intersect(target->caps.get(), candidates);
  };
  if (!is_taken(output_.target)) needs_new_target_ = true;
  if (load_settings() || !is_taken(output_.target)) {
    const std::scoped_lock lock{mutex_};
    output_.target = shared_.target;
  }
  if (!output_.target)
    throw Error{"Downstream takes no system. Change the caps after this element."};
  return Owned<GstCaps>{gst_caps_ref(output_.target->caps.get())};
}

bool ItuFrameSync::has_ended() {
  const bool forwards_eos = settings.get().forward_eos;
  const std::scoped_lock lock{mutex_};
  return forwards_eos && shared_.has_input_ended && shared_.store.waiting().empty();
}

Owned<GstBuffer> ItuFrameSync::make_frame(const ScheduledFrame& tick) {
  const SyncValues values = settings.get();
  const Nanoseconds period = tick.duration.value();
  std::unique_lock lock{mutex_};
  std::deque<Store::Entry>& waiting = shared_.store.waiting();
  const auto is_usable = [&](const Stored& frame) { return frame.target == output_.target; };
  std::optional<Stored> shown;
  if (waiting.empty() || is_usable(waiting.front().frame) ||
      waiting.front().frame.target != shared_.target) {
    shown = shared_.store.take({tick.time, period, shared_.offset.get(), values.latency},
                               std::bind_front(&ItuFrameSync::drop, this));
  }
  if (shown && !is_usable(*shown)) drop(*std::exchange(shown, {}));
  shared_.last_tick_time = tick.time;
  const bool awaits_new_caps = shared_.target != output_.target;
  const auto captions = std::exchange(shared_.dropped_captions, {});
  auto events = std::exchange(shared_.events, {});
  const bool has_lost_captions = std::exchange(shared_.has_lost_captions, false);
  const bool has_ended = shared_.has_input_ended;
  has_room_.notify_all();
  lock.unlock();

  if (awaits_new_caps) Generator::settings_changed();
  if (has_lost_captions)
    warn(
        "The output was blocked for so long that captions are lost. Check the elements after this "
        "one.");
  for (const std::vector<CaptionPacket>& packets : captions) frames_->keep_captions(packets);
  // GstBaseSrc sends these before the next buffer, and after its own segment.
  for (Owned<GstEvent>& event : events) gst_element_send_event(gst(), event.release());
  frames_->skip(tick.skipped);
  count(&FrameCounts::frames_out);

  if (shown) {
    if (std::exchange(output_.is_lost, false)) report_signal(tick, true);
    output_.present_until = tick.time + shown->duration;
    output_.has_had_input = true;
    return frames_->show(std::move(shown->buffer));
  }
  if (!output_.present_until || (tick.starts_grid && *output_.present_until > tick.time + period))
    output_.present_until = tick.time;
  if (tick.time - *output_.present_until >= values.loss_timeout &&
      !std::exchange(output_.is_lost, true)) {
    report_signal(tick, false);
    warn(has_ended
             ? "The input has ended, and the output goes on. Set forward-eos=true to end with it."
             : "The input is lost, and the output goes on without it. Check the source.");
  }
  const bool is_absent = output_.is_lost || !output_.has_had_input;
  if (!is_absent || values.on_loss == LossPicture::freeze) {
    if (Owned<GstBuffer> held = frames_->repeat()) {
      count(&FrameCounts::frames_repeated);
      return held;
    }
  }
  return frames_->fill(is_absent ? values.on_loss : LossPicture::black);
}

void ItuFrameSync::report_signal(const ScheduledFrame& tick, bool is_present) {
  post("ituframesync", {{"event", std::string{is_present ? "return" : "loss"}},
                        {"input-present", is_present},
                        {"running-time", as_count(tick.time)},
                        {"absent-for", as_count(std::max<Nanoseconds>(
                                           tick.time - output_.present_until.value(), 0))}});
}

void ItuFrameSync::on_ending() {
  const std::scoped_lock lock{mutex_};
  shared_.is_ending = true;
  has_room_.notify_all();
}

void ItuFrameSync::start() {
  settings.change([](SyncValues& values) { static_cast<FrameCounts&>(values) = {}; });
  const std::scoped_lock lock{mutex_};
  shared_.is_ending = false;
}

void ItuFrameSync::stop() {
  // GStreamer stops the source pad first, so the input's thread may still be at work.
  gst_pad_set_active(sink_, FALSE);
  input_ = {};
  shared_ = {};
  output_ = {};
  frames_ = std::make_unique<OutputFrames>();
  upstream_latency_ = conversion_delay_ = reported_delay_ = 0;
  is_input_live_ = needs_new_target_ = needs_new_conformer_settings_ = true;
  Generator::stop();
}

}  // namespace

bool register_ituframesync(GstPlugin* plugin) { return Registration<ItuFrameSync>::add_to(plugin); }

}  // namespace itu
