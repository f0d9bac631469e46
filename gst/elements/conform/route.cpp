#include "elements/conform/route.hpp"

#include "elements/caps/system_caps.hpp"
#include "elements/conform/stage.hpp"
#include "elements/conform/stock.hpp"
#include "engine/cadence/retiming_rates.hpp"

namespace itu {
namespace {

bool is_within_1001(const Rational& a, const Rational& b) { return (a - b).abs() * 500 <= b; }

bool has_fields(const Timing& timing) { return !timing.is_progressive() && !timing.is_segmented; }

// Pictures a second.
Rational motion_rate(const Timing& timing) { return timing.rate * (has_fields(timing) ? 2 : 1); }

std::string size_text(Size size) { return formatted("{}x{}", size.width, size.height); }

Timing source_timing(const Journey& journey) {
  Timing timing = Timing::of(journey.in);
  switch (journey.values.in_scan) {
    case ScanOverride::progressive:
      return {timing.rate};
    case ScanOverride::top_first:
      return Timing::interlaced(timing.rate, FieldOrder::top_first);
    case ScanOverride::bottom_first:
      return Timing::interlaced(timing.rate, FieldOrder::bottom_first);
    case ScanOverride::automatic:
      break;
  }
  if (timing.mode == GST_VIDEO_INTERLACE_MODE_MIXED && !journey.has_shown_fields)
    return {timing.rate};
  if (timing.is_alternate()) {
    timing.mode = GST_VIDEO_INTERLACE_MODE_INTERLEAVED;
    timing.order = timing.order.value_or(FieldOrder::top_first);
  }
  return timing;
}

Framing framing_of(const Journey& journey) {
  const FrameGeometry target{journey.out.frame_size(), journey.out.pixel_aspect()};
  FrameGeometry source{journey.in.frame_size(), journey.in.pixel_aspect()};
  if (source.pixel_aspect <= 0) source.pixel_aspect = 1;
  if (source.size == target.size &&
      !gst_structure_has_field(journey.in.fields(), "pixel-aspect-ratio")) {
    source = target;
  }
  const Subsampling in = journey.in.layout().chroma_subsampling();
  const Subsampling out = journey.out.layout().chroma_subsampling();
  return Framing::fit(
      source, target, journey.values.aspect_mode,
      {std::max({in.horizontal, out.horizontal, 2}), 2 * std::max(in.vertical, out.vertical)});
}

class RoutePlanner {
 public:
  explicit RoutePlanner(const Journey& journey)
      : journey_{journey},
        values_{journey.values},
        framing_{framing_of(journey)},
        target_{Timing::of(journey.out)},
        timing_{source_timing(journey)},
        layout_{journey.in.layout()} {}

  Route plan();

 private:
  void add(GstElement* element, const std::string& step = "");
  void add_stage(GstElement* (*make)(const Orders&), const Timing& out, const std::string& step);
  void add_public(const char* name, const Timing& out, const std::string& step);
  void convert_to(GstVideoFormat format);
  void convert_colour();
  void reframe(const Framing& part, const std::string& step);
  void crop();
  void pad();
  void scale();
  void retime();
  void pace(const Rational& rate);
  void keep_fields();
  void make_progressive();
  void from_progressive();
  [[nodiscard]] GstVideoFormat deep_format() const {
    return layout_.model() == ColourModel::rgb ? GST_VIDEO_FORMAT_ARGB64
                                               : GST_VIDEO_FORMAT_Y444_16LE;
  }

  const Journey& journey_;
  const ConformValues& values_;
  Framing framing_;
  Timing target_;
  // Of the video so far.
  Timing timing_;
  PixelLayout layout_;
  bool has_converted_ = false;
  Route route_;
};

void RoutePlanner::add(GstElement* element, const std::string& step) {
  route_.elements.emplace_back(GST_ELEMENT(gst_object_ref_sink(element)));
  if (!step.empty()) route_.steps.push_back(step);
}

void RoutePlanner::add_stage(GstElement* (*make)(const Orders&), const Timing& out,
                             const std::string& step) {
  Orders orders{out, framing_, values_};
  orders.resume = journey_.resume;
  orders.filters_twitter = values_.twitter_filter;
  orders.watches_combing = values_.in_scan == ScanOverride::automatic && !has_fields(out);
  orders.caps = Owned<GstCaps>{gst_caps_ref(journey_.out.caps())};
  add(make(orders), step);
  timing_ = out;
}

void RoutePlanner::add_public(const char* name, const Timing& out, const std::string& step) {
  add(make_element(name), step);
  add(make_filter(
      out.applied_to(Owned<GstCaps>{gst_caps_new_empty_simple("video/x-raw")}.get()).get()));
  timing_ = out;
}

// The colorimetry stays, so a flat colour is rounded only once, in convert_colour().
void RoutePlanner::convert_to(GstVideoFormat format) {
  if (format == layout_.info().format) return;
  ColourSettings colour = has_converted_ ? ColourSettings{} : ColourSettings{values_};
  static_cast<ConversionOptions&>(colour) = {};
  colour.chroma_filter = values_.chroma_filter;
  add(make_converter(colour, values_));
  add(make_filter(formatted("video/x-raw,format={}", gst_video_format_to_string(format))));
  layout_ = PixelLayout{format};
  has_converted_ = true;
}

void RoutePlanner::convert_colour() {
  const Encoding from = journey_.in.resolved_colour(values_.in()).encoding;
  const Encoding to = journey_.out.resolved_colour().encoding;
  const auto name = [](const Encoding& encoding) {
    const Colorimetry& c = encoding.colorimetry;
    return formatted("{} ({}matrix {}, primaries {})", encoding.layout.info().name,
                     c.range == Range::full ? "full range, " : "", nick_of(c.matrix),
                     nick_of(c.primaries));
  };
  ColourSettings colour = has_converted_ ? ColourSettings{} : ColourSettings{values_};
  static_cast<ConversionOptions&>(colour) = values_;
  // After scaling, the name `bt601` may mean other primaries.
  if (has_converted_) colour.in_primaries = from.colorimetry.primaries;
  const bool changes = !Conversion{from, to, {}, {}, colour}.changes_nothing();
  add(make_converter(colour, values_),
      changes ? formatted("convert {} to {}", name(from), name(to)) : "");
  // Spelt out for this size, at which `bt601` may mean other primaries than at the output's.
  const Size size = framing_.placed.size;
  add(make_filter(formatted("video/x-raw,format={},colorimetry=(string){}{}", to.layout.info().name,
                            colorimetry_field(to.colorimetry, size),
                            to.layout.model() == ColourModel::ycbcr
                                ? ",chroma-site=" + chroma_site_field(to.site)
                                : "")));
  layout_ = to.layout;
}

void RoutePlanner::reframe(const Framing& part, const std::string& step) {
  add(make_reframer({timing_, part}), step);
}

void RoutePlanner::crop() {
  if (!framing_.crops()) return;
  const Size kept = framing_.kept.size;
  reframe({framing_.source, {kept}, framing_.kept, {0, 0, kept}}, "crop to " + size_text(kept));
}

void RoutePlanner::pad() {
  if (!framing_.pads()) return;
  const Size placed = framing_.placed.size;
  reframe({{placed}, framing_.target, {0, 0, placed}, framing_.placed},
          "add black to " + size_text(framing_.target.size));
}

void RoutePlanner::scale() {
  if (!framing_.scales()) return;
  convert_to(deep_format());
  const Size size = framing_.placed.size;
  add(make_scaler(values_), "scale to " + size_text(size));
  add(make_filter(formatted("video/x-raw,width={},height={},pixel-aspect-ratio={}", size.width,
                            size.height, rate_text(framing_.target.pixel_aspect))));
}

void RoutePlanner::retime() {
  const Rational wanted = motion_rate(target_);
  for (const Rational& rate : retiming_rates(timing_.rate)) {
    const Rational motion = motion_rate(timing_.at(rate));
    if (motion == 0) return;
    const Rational ratio = wanted / motion;
    const bool is_film =
        ratio == Rational{5, 2} || (ratio == Rational{2, 5} && has_fields(timing_));
    if (ratio != 1 && ratio != 2 && ratio != Rational{1, 2} && !is_film) continue;
    if (rate == timing_.rate) return;
    return add_public("ituretime", timing_.at(rate),
                      formatted("play at {} of the speed", rate_text(rate / timing_.rate)));
  }
}

void RoutePlanner::pace(const Rational& rate) {
  const char* verb = timing_.rate == 0 ? "repeat or drop" : timing_.rate < rate ? "repeat" : "drop";
  const bool is_same = timing_.rate == rate;
  add_stage(make_pacer, timing_.at(rate),
            is_same ? "" : formatted("{} frames to reach {}", verb, rate_text(rate)));
}

void RoutePlanner::keep_fields() {
  if (timing_ != target_) {
    add_stage(make_field_orderer, target_,
              timing_.order == target_.order ? ""
              : timing_.order
                  ? "change the field order"
                  : formatted("keep the fields, as {}", field_order_name(target_.order.value())));
  }
  crop();
  convert_colour();
  pad();
}

void RoutePlanner::make_progressive() {
  if (!has_fields(timing_)) return;
  if (timing_.rate == 0) {
    pace(usual_field_order(framing_.source.size) == FieldOrder::top_first ? 25 : over_1001(30));
  }
  const Rational film = timing_.rate * Rational{4, 5};
  if (film.round() == 24 && is_within_1001(film, motion_rate(target_))) {
    add_public("itupullup", {film}, "remove pull-down");
  } else {
    add_stage(make_deinterlacer, {timing_.rate * 2}, "deinterlace at field rate");
  }
}

void RoutePlanner::from_progressive() {
  const Rational motion = motion_rate(target_);
  const Rational film = motion * Rational{2, 5};
  const bool is_film = film.round() == 24 && is_within_1001(timing_.rate, film);
  const bool is_two_two = has_fields(target_) && is_within_1001(timing_.rate, target_.rate);
  const Rational rate = is_film ? film : is_two_two ? target_.rate : motion;
  const bool interlaces = has_fields(target_) && rate == motion;
  // Frames are dropped before the work on them, and repeated after it.
  const bool paces_first = timing_.rate == 0 || timing_.rate >= rate;

  if (paces_first) pace(rate);
  crop();
  scale();
  if (interlaces) {
    // Chroma rows that two pictures' rows share cannot go to one field.
    if (layout_.chroma_subsampling().vertical > 1) convert_to(deep_format());
    if (!paces_first) pace(rate);
    add_stage(make_interlacer, target_,
              formatted("interlace{}", values_.twitter_filter ? " with the twitter filter" : ""));
  }
  convert_colour();
  pad();
  if (!paces_first && !interlaces) pace(rate);
  if (is_film) {
    add_public("itupulldown", target_, "add 2:3 pull-down");
  } else if (is_two_two) {
    add_public("itupulldown", target_, "carry each frame as two fields");
    gst_util_set_object_arg(G_OBJECT(route_.elements.rbegin()[1].get()), "pattern", "2:2");
  } else if (target_.is_segmented) {
    add_public("itupsfenc", target_, "carry as PsF");
  }
}

Route RoutePlanner::plan() {
  if (!has_plain_rows(layout_.info())) convert_to(deep_format());
  const bool conforms = timing_ == target_ && framing_.source.size == framing_.target.size &&
                        !framing_.crops() && !framing_.scales() &&
                        layout_.info().format == journey_.out.layout().info().format;
  add_stage(make_inlet, timing_.is_segmented && !conforms ? Timing{timing_.rate} : timing_, "");
  if (values_.allow_retime) retime();
  if (conforms) {
    convert_colour();
  } else if (has_fields(timing_) && has_fields(target_) && timing_.rate == target_.rate &&
             !framing_.scales()) {
    keep_fields();
  } else {
    make_progressive();
    from_progressive();
  }
  if (values_.legalize) {
    add(make_element("itulegalize"), "legalize");
    g_object_set(route_.elements.back().get(), "n-threads", values_.n_threads, nullptr);
  }
  add_stage(make_outlet, target_, "");
  return std::move(route_);
}

}  // namespace

Route plan_route(const Journey& journey) { return RoutePlanner{journey}.plan(); }

std::string describe_video(const VideoCaps& caps) {
  const Timing timing = Timing::of(caps);
  const char* scan = timing.is_segmented ? "PsF"
                     : timing.order      ? field_order_name(*timing.order)
                                         : gst_video_interlace_mode_to_string(timing.mode);
  return formatted("{} {} at {}", size_text(caps.frame_size()), scan,
                   timing.rate > 0 ? rate_text(timing.rate) : "a variable rate");
}

}  // namespace itu
