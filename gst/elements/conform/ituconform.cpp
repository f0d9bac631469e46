// ituconform takes any raw video to one system. Each input frame goes through these steps:
//
//   1. InputClock gives it a time on the OutputGrid, without jitter.
//   2. A PictureSource turns it into pictures: frames, field pairs, deinterlaced fields or film
//      frames. With `motion`, TickPictures then puts new pictures between those.
//   3. PictureScheduler names the pictures of each output frame, which repeats and drops some.
//   4. FrameRenderer makes the frame's pixels.
//
// The Route holds every decision that follows from the caps and the settings.
#include <utility>

#include "elements/base/colour_messages.hpp"
#include "elements/base/registration.hpp"
#include "elements/cadence/speed_change.hpp"
#include "elements/caps/system_caps.hpp"
#include "elements/conform/combing_watch.hpp"
#include "elements/conform/output_caps.hpp"
#include "elements/conform/output_grid.hpp"
#include "elements/conform/renderer.hpp"
#include "elements/elements.hpp"
#include "elements/levels/frame_legalizer.hpp"

namespace itu {
namespace {

class ItuConform final : public RateConverter {
 public:
  static constexpr ElementInfo kInfo{
      "ituconform", "GstItuConform", "Conformer", "Filter/Converter/Video/Scaler",
      "Takes any raw video to one television system, by the route that loses least"};

  using RateConverter::RateConverter;
  static PropertyTable<ConformValues> properties() {
    return PropertyTable<ConformValues>{}.add_group<ConformValues>();
  }
  static Owned<GstCaps> template_caps(GstPadDirection direction) {
    return direction == GST_PAD_SINK ? system_memory_caps() : conformed_caps(nullptr, {});
  }

  Settings<ConformValues> settings;

 private:
  using Scheduler = PictureScheduler<std::shared_ptr<Picture>>;

  // Any input will do, whatever downstream wants.
  Owned<GstCaps> transform_caps(GstPadDirection direction, GstCaps* /*caps*/) override {
    const ConformValues values = settings.get();
    // A link that fails cannot say why. So any system may be linked, and negotiation explains a
    // refusal.
    const System* system = gst_pad_is_linked(source()) ? system_of(values.system) : nullptr;
    return direction == GST_PAD_SINK ? conformed_caps(system, values.aspect) : system_memory_caps();
  }
  [[nodiscard]] bool forwards_input_buffers() const override { return false; }
  [[nodiscard]] bool reads_any_format() const override { return true; }
  [[nodiscard]] bool needs_steady_rate() const override { return false; }
  [[nodiscard]] bool accepts_soft_pulldown() const override {
    return route_.value().pictures != PictureKind::frame && !route_.value().source.is_progressive();
  }
  [[nodiscard]] bool plays_in_reverse() const override { return is_frame_for_frame_; }
  [[nodiscard]] Rational origin() const override { return grid_.origin(); }
  [[nodiscard]] Nanoseconds output_time_of(Nanoseconds time) const override {
    return static_cast<Nanoseconds>(speed_.output_time(time).floor());
  }

  bool handle_query(GstPad* pad, GstQuery* query) override;
  bool handle_upstream_event(Owned<GstEvent> event) override;
  Owned<GstEvent> rewrite_event(GstEvent* event) override;
  void configure_conversion() override;
  void report_route(const ConformValues& values, SystemVariant variant);
  void convert_frame(InputFrame frame) override;
  void announce_route();
  InputClock::Placement place(const InputFrame& frame);
  void schedule(TimedPicture timed);
  void start_scheduler(const TimedPicture& first);
  void emit_ready_frames(const Picture* keeps_captions = nullptr);
  SourcePosition position_of(const Picture& picture);
  void end_pictures();
  void drain_conversion() override;
  void reset_conversion() override;
  void finish_frame(Owned<GstBuffer>& frame) override;
  void stop() override;

  // These follow from the caps and the settings.
  const System* system_ = nullptr;
  std::optional<Route> route_;
  std::atomic<bool> is_frame_for_frame_ = true;
  bool has_shown_fields_ = false;
  // A mixed stream's first buffer may still change this.
  std::optional<std::string> unannounced_route_;
  std::string announced_route_;
  std::unique_ptr<PictureSource> pictures_;
  std::optional<FrameRenderer> renderer_;
  std::optional<CombingWatch> combing_;
  SpeedChange speed_;
  FrameLegalizer legalizer_{*this};

  OutputGrid grid_;
  std::optional<InputClock> clock_;
  std::optional<Scheduler> scheduler_;
  TimecodeMapper timecodes_;
  std::shared_ptr<Picture> last_picture_;
  double last_time_ = 0;
  // The last picture before new caps, ready to fill a hole between it and the next.
  Owned<GstBuffer> frozen_frame_;
  std::optional<Timecode> last_label_;
};

bool ItuConform::handle_query(GstPad* pad, GstQuery* query) {
  if ((query->type == GST_QUERY_SEGMENT && speed_.is_active()) ||
      !RateConverter::handle_query(pad, query))
    return false;
  speed_.rewrite_query(*this, pad, query);
  return true;
}

bool ItuConform::handle_upstream_event(Owned<GstEvent> event) {
  // Upstream need not negotiate again. Behind a tee, its allocation query would wait for a
  // prerolled sink.
  if (event->type == GST_EVENT_RECONFIGURE) return true;
  return RateConverter::handle_upstream_event(speed_.rewrite_upstream_event(std::move(event)));
}

Owned<GstEvent> ItuConform::rewrite_event(GstEvent* event) {
  if (event->type == GST_EVENT_FLUSH_STOP) grid_.note_flush();
  if (event->type == GST_EVENT_EOS) legalizer_.summarize();
  return speed_.rewrite_event(event);
}

void ItuConform::configure_conversion() {
  pictures_.reset();
  renderer_.reset();
  combing_.reset();
  clock_.reset();
  const ConformValues values = settings.get();
  const ConformedOutput chosen = choose_conformed_output(input(), values, source(), system_);
  system_ = chosen.system;
  const VideoCaps out{chosen.caps.get()};
  const Route& route = route_.emplace(plan_route(input(), out, values, has_shown_fields_));
  is_frame_for_frame_ = route.is_frame_for_frame();
  const bool is_retimed = route.played_rate != route.source.rate;
  const bool has_new_speed =
      is_retimed ? speed_.set_rates(route.source.rate, route.played_rate) : speed_.set_rates(1, 1);

  const Owned<GstCaps> before{gst_pad_get_current_caps(source())};
  const Owned<GstCaps> fuller = with_kept_fields(out, input(), route);
  const bool takes_fuller = gst_pad_peer_query_accept_caps(source(), fuller.get()) != FALSE;
  negotiate_output(std::array{route.target}, "Change the system property, or downstream's caps.",
                   takes_fuller ? fuller.get() : out.caps());
  if (!before || !gst_caps_can_intersect(before.get(), output().caps())) frozen_frame_.reset();
  grid_.set_rate(route.target.rate);

  pictures_ = make_picture_source(route, *this, segment(), input(),
                                  [this](TimedPicture timed) { schedule(std::move(timed)); });
  renderer_.emplace(route, input(), output(), values);
  if (route.watches_for_combing) combing_.emplace(input().info());
  if (route.legalize) {
    LegalizeValues defaults;
    defaults.n_threads = values.n_threads;
    legalizer_.configure(output(), defaults);
  }
  // Unless frame follows frame, an output frame waits for its own end and for the picture after
  // that.
  const Rational input_period =
      kSecond / std::max<Rational>(route.played_rate > 0 ? route.played_rate : 25, {1, 600});
  const Rational wait = route.is_frame_for_frame() ? 0 : input_period + kSecond / route.target.rate;
  set_latency_in_time(wait + pictures_->delay() * input_period,
                      3 + pictures_->delay() + (route.source.is_progressive() ? 0 : 3));
  if (has_new_speed && is_retimed) speed_.announce(*this);
  report_route(values, chosen.variant);
}

void ItuConform::report_route(const ConformValues& values, SystemVariant variant) {
  const Route& route = route_.value();
  report_input_colour(*this, input(), input().resolved_colour(values.in()), route.conversion);
  const std::vector<std::string> differences =
      compare_with_system(output(), scan_of(output()), *system_, variant).differences;
  if (!differences.empty()) {
    inform("The output has downstream's colour, which is not that of {}: {}.",
           name_of(*system_, variant.dynamic_range), joined(differences, "; "));
  }
  if (values.motion != MotionMode::repeat && !has_plain_rows(input().layout().info()))
    warn(
        "Video with tiles or a palette is repeated, and not interpolated. Put ituconvert before "
        "this element.");
  unannounced_route_ = describe_route(route, input(), *system_);
}

void ItuConform::announce_route() {
  const std::optional<std::string> route = std::exchange(unannounced_route_, {});
  if (!route || std::exchange(announced_route_, *route) == *route) return;
  post("ituconform", {{"system", std::string{system_->nick}}, {"route", *route}});
  inform(*route + ".");
}

void ItuConform::convert_frame(InputFrame frame) {
  GstBuffer* buffer = frame.buffer.get();
  const bool repeats_field = GST_BUFFER_FLAG_IS_SET(buffer, GST_VIDEO_BUFFER_FLAG_RFF);
  if (input_timing().mode == GST_VIDEO_INTERLACE_MODE_MIXED &&
      (frame.is_interlaced || repeats_field) && !std::exchange(has_shown_fields_, true)) {
    drain_frames();
    configure_conversion();
    return handle_frame(share(buffer));
  }
  announce_route();
  if (const Timing& scan = route_.value().source; scan != input_timing()) {
    frame.is_interlaced = scan.order.has_value();
    frame.first = first_parity(scan.order.value_or(FieldOrder::top_first));
  }
  if (combing_ && combing_->combs(buffer)) {
    warn(
        "The pictures are tagged as progressive, but they comb. If they are interlaced, set "
        "in-scan=tff or in-scan=bff; in-scan=progressive silences this.");
    combing_.reset();
  }
  if (segment().rate < 0) drain_and_restart();
  const InputClock::Placement where = place(frame);
  if (where.went_back) {
    warn("The timestamps go back, and the output counts on from the last frame. Check the source.");
  }
  if (where.overlaps) {
    warn("Some timestamps overlap, and pictures are dropped to stay in step. Check the source.");
  }
  if (where.follows_hole && route_.value().played_rate > 0) pictures_->drain();
  pictures_->add(frame, where);
}

InputClock::Placement ItuConform::place(const InputFrame& frame) {
  const Route& route = route_.value();
  const std::optional<Nanoseconds> stamp = unclipped_time_of(frame.buffer.get());
  std::optional<Rational> time;
  std::optional<double> duration;
  if (stamp) time = speed_.output_time(exact_time(*stamp, input().frame_rate()));
  if (const GstClockTime own = frame.buffer->duration;
      own < kMaxTime && stamp == time_of(frame.buffer.get())) {
    duration = static_cast<double>(speed_.output_time(Int128{own}) - speed_.output_time(0));
    if (stamp) speed_.note_frame_end(*stamp + Int128{own});
  }
  if (!grid_.has_origin()) {
    const GstSegment played = speed_.output_segment(segment());
    const bool has_start = played.format == GST_FORMAT_TIME && played.start < kMaxTime;
    grid_.start(played, time.value_or(has_start ? Int128{played.start} : 0), route.played_rate);
  }
  if (!clock_) clock_.emplace(route.played_rate, route.grid.period());
  const double next_free = static_cast<double>(grid_.first_free_slot()) *
                           static_cast<double>(kSecond / route.target.rate);
  return clock_->place(
      time ? std::optional{static_cast<double>(*time) - static_cast<double>(grid_.origin())}
           : std::nullopt,
      duration, frame.fields, next_free);
}

SourcePosition ItuConform::position_of(const Picture& picture) {
  const int first_field =
      picture.first_field ? std::max(picture.field.index - 1, 0) : picture.field.index;
  SourcePosition position = source_position({picture.field.frame, first_field});
  if (const Route& route = route_.value(); route.played_rate != route.source.rate) {
    const std::optional<Timecode> label = speed_.label(position.timecode);
    position.timecode =
        label ? std::optional{RatedTimecode{*label, route.played_rate}} : std::nullopt;
  }
  return position;
}

void ItuConform::start_scheduler(const TimedPicture& first) {
  const Route& route = route_.value();
  TickGrid ticks = route.grid;
  timecodes_ = TimecodeMapper{route.target.rate};
  if (ticks.pulldown != nullptr) {
    // A frames fall on the film's timecodes that are multiples of four.
    const std::optional<RatedTimecode> timecode = position_of(*first.picture).timecode;
    if (const std::optional<FrameNumber> count = timecode ? timecode->count() : std::nullopt)
      ticks.phase = static_cast<int>(modulo(*count - std::llround(first.time / ticks.period()), 4));
    timecodes_ = TimecodeMapper{route.target.rate, ticks.pulldown->cycle() / ticks.places_per_frame,
                                ticks.first_cadence_frame()};
  }
  scheduler_.emplace(ticks, route.motion == MotionMode::repeat ? route.picture_rate : ticks.rate,
                     grid_.first_free_slot());
}

void ItuConform::schedule(TimedPicture timed) {
  const Route& route = route_.value();
  if ((scheduler_ || frozen_frame_) && timed.time - last_time_ > kLongestHold) {
    warn(
        "The timestamps jump by more than ten minutes, and the hole is not filled. Check the "
        "source.");
    end_pictures();
    frozen_frame_.reset();
  }
  if (!scheduler_) start_scheduler(timed);
  Scheduler& scheduler = scheduler_.value();
  const std::optional<std::int64_t> ticks = scheduler.advance_to(timed.time);
  if (ticks && ticks != 1 && route.picture_rate == route.grid.rate &&
      route.motion == MotionMode::repeat)
    inform("The frame times are uneven, so some frames are repeated or dropped.");
  if (const Owned<GstBuffer> frozen = std::move(frozen_frame_)) {
    for (FrameNumber slot = grid_.first_free_slot(); slot < scheduler.next_slot() && is_flowing();
         ++slot) {
      last_label_ = next_timecode(last_label_, route.target.rate);
      emit(share(frozen.get()), slot, last_label_);
    }
    grid_.use_slots_before(scheduler.next_slot());
    const double next_frame =
        static_cast<double>(scheduler.next_slot() * kSecond / route.target.rate);
    if (route.grid.places_per_frame == 2 && timed.time + timed.duration / 2 < next_frame)
      inform("The input changes between two fields, so the earlier picture fills their frame.");
  }
  emit_ready_frames();

  last_time_ = timed.time;
  last_picture_ = timed.picture;
  scheduler.add(std::move(timed.picture), timed.duration);
  // While frame follows frame, captions stay as they are. From the first slip on, they go through
  // the queue.
  const bool keeps_captions = route.is_frame_for_frame() && !carries_captions() &&
                              scheduler.has_frame() && timed.captioned_frames.size() == 1 &&
                              timed.captioned_frames[0] == last_picture_->field.frame.buffer;
  for (const std::shared_ptr<GstBuffer>& frame : timed.captioned_frames) {
    if (!keeps_captions) queue_captions(frame.get());
  }
  emit_ready_frames(keeps_captions ? last_picture_.get() : nullptr);
}

void ItuConform::emit_ready_frames(const Picture* keeps_captions) {
  Scheduler& scheduler = scheduler_.value();
  while (scheduler.has_frame()) {
    const auto [slot, first, second] = scheduler.take_frame();
    grid_.use_slots_before(slot + 1);
    if (!is_flowing()) continue;
    // Under pull-down, a frame of two film frames is the first that shows the later one.
    const Picture& owner = route_.value().grid.pulldown != nullptr ? *second : *first;
    last_label_ = timecodes_.label(position_of(owner), slot);
    emit(renderer_.value().render(first, second, owner), slot, last_label_,
         &owner == keeps_captions);
    keeps_captions = nullptr;
  }
}

void ItuConform::end_pictures() {
  if (!scheduler_) return;
  // The next segment cannot have a frame that starts before it does, so this one must reach its
  // end.
  scheduler_->end(drain_cause() == GST_EVENT_SEGMENT || drain_cause() == GST_EVENT_SEGMENT_DONE);
  if (next_slot() == 0) scheduler_->add_frame();
  emit_ready_frames();
  scheduler_.reset();
}

void ItuConform::drain_conversion() {
  if (!pictures_) return;
  pictures_->drain();
  for (const std::shared_ptr<GstBuffer>& frame : pictures_->take_captioned_frames())
    queue_captions(frame.get());
  end_pictures();
  // A gap event announces its hole, which then stays empty.
  if (const std::shared_ptr<Picture> last = std::exchange(last_picture_, {});
      last && drain_cause() == GST_EVENT_CAPS)
    frozen_frame_ = renderer_.value().render(last, last, *last);
  if (drain_cause() != GST_EVENT_CAPS) frozen_frame_.reset();
  renderer_.value().flush();
}

void ItuConform::reset_conversion() {
  if (pictures_) pictures_->flush();
  if (renderer_) renderer_->flush();
  if (combing_) combing_->flush();
  grid_.end_segment();
  clock_.reset();
  scheduler_.reset();
  last_picture_.reset();
  frozen_frame_.reset();
}

void ItuConform::finish_frame(Owned<GstBuffer>& frame) {
  // The base class may add a frame to carry the last captions.
  grid_.use_slots_before(static_cast<FrameNumber>(frame->offset_end));
  if (route_.value().legalize)
    legalizer_.legalize(frame, output(), speed_.output_segment(segment()));
}

void ItuConform::stop() {
  pictures_.reset();
  renderer_.reset();
  combing_.reset();
  route_.reset();
  system_ = nullptr;
  is_frame_for_frame_ = true;
  has_shown_fields_ = false;
  unannounced_route_.reset();
  announced_route_.clear();
  grid_ = {};
  speed_.stop();
  legalizer_.stop();
  RateConverter::stop();
}

}  // namespace

bool register_ituconform(GstPlugin* plugin) { return Registration<ItuConform>::add_to(plugin); }

}  // namespace itu
