#include "elements/conform/route.hpp"

#include "elements/caps/hdr_metadata.hpp"
#include "elements/caps/system_caps.hpp"
#include "engine/cadence/retiming_rates.hpp"
#include "engine/cadence/weave.hpp"

namespace itu {
namespace {

bool is_within_1001(const Rational& a, const Rational& b) { return (a - b).abs() * 500 <= b; }

bool has_fields(const Timing& timing) { return !timing.is_progressive() && !timing.is_segmented; }

// Returns how many different instants the video shows in a second.
Rational motion_rate(const Timing& timing) { return timing.rate * (has_fields(timing) ? 2 : 1); }

Timing source_timing(const VideoCaps& in, ScanOverride scan, bool has_shown_fields) {
  const Timing tagged = Timing::of(in);
  if (scan == ScanOverride::top_first)
    return Timing::interlaced(tagged.rate, FieldOrder::top_first);
  if (scan == ScanOverride::bottom_first)
    return Timing::interlaced(tagged.rate, FieldOrder::bottom_first);
  const bool is_progressive_so_far =
      tagged.mode == GST_VIDEO_INTERLACE_MODE_MIXED && !has_shown_fields;
  return scan == ScanOverride::progressive || is_progressive_so_far ? Timing{tagged.rate} : tagged;
}

Framing framing_of(const VideoCaps& in, const VideoCaps& out, AspectMode mode) {
  const FrameGeometry target = geometry_of(out);
  const bool has_targets_shape =
      in.frame_size() == target.size && !gst_structure_has_field(in.fields(), "pixel-aspect-ratio");
  const Subsampling from = in.layout().chroma_subsampling();
  const Subsampling to = out.layout().chroma_subsampling();
  return Framing::fit(
      has_targets_shape ? target : geometry_of(in), target, mode,
      {std::max({from.horizontal, to.horizontal, 2}), 2 * std::max(from.vertical, to.vertical)});
}

// Returns the nearest rate from which the target follows without an uneven repeat or drop.
Rational retimed_rate(const Timing& source, const Timing& target) {
  if (source.rate <= 0) return source.rate;
  for (const Rational& rate : retiming_rates(source.rate)) {
    const Rational ratio = motion_rate(target) / motion_rate(source.at(rate));
    const bool is_film = ratio == Rational{5, 2} || (ratio == Rational{2, 5} && has_fields(source));
    if (ratio == 1 || ratio == 2 || ratio == Rational{1, 2} || is_film) return rate;
  }
  return source.rate;
}

void choose_pictures(Route& route, const VideoCaps& in) {
  const Rational rate = route.played_rate;
  const Rational film_rate = rate * Rational{4, 5};
  route.picture_rate = rate;
  if (!has_fields(route.source)) return;
  if (has_fields(route.target) && rate == route.target.rate && !route.framing.scales()) {
    route.pictures = PictureKind::field_pair;
  } else if (film_rate.round() == 24 && is_within_1001(film_rate, motion_rate(route.target)) &&
             has_plain_rows(in.layout().info())) {
    route.pictures = PictureKind::film_frame;
    route.picture_rate = film_rate;
  } else {
    route.pictures = PictureKind::deinterlaced_field;
    route.picture_rate = 2 * rate;
  }
}

// Interpolation is left out where every tick meets a picture of the input anyway.
void choose_motion(Route& route, const VideoCaps& in, MotionMode wanted) {
  const Rational& rate = route.picture_rate;
  const Rational ticks = motion_rate(route.target);
  const bool meets_every_tick =
      rate > 0 && (rate / ticks).den() == 1 && route.pictures != PictureKind::deinterlaced_field;
  if (wanted == MotionMode::repeat || meets_every_tick ||
      route.pictures == PictureKind::field_pair || !has_plain_rows(in.layout().info()))
    return;
  route.motion = wanted;
  // Progressive video carries film by repeating whole frames, which it does only at the high rates.
  if (has_fields(route.source) || (rate > 47 && rate <= 60))
    route.pictures = PictureKind::film_or_video;
  if (has_fields(route.source)) route.picture_rate = 2 * route.played_rate;
}

TickGrid grid_for(const Route& route) {
  const Timing& target = route.target;
  const int places = has_fields(target) ? 2 : 1;
  if (route.motion != MotionMode::repeat) return {motion_rate(target), places};
  const Rational film_rate = motion_rate(target) * Rational{2, 5};
  if (film_rate.round() == 24 && is_within_1001(route.picture_rate, film_rate))
    return {film_rate, places, &cadence_of(CadenceChoice::two_three)};
  if (is_within_1001(route.picture_rate, target.rate)) return {target.rate};
  return {motion_rate(target), places};
}

std::string size_text(Size size) { return formatted("{}x{}", size.width, size.height); }

std::string encoding_text(const Encoding& encoding) {
  const Colorimetry& c = encoding.colorimetry;
  return formatted(
      "{} ({}{}matrix {}, primaries {})", encoding.layout.info().name,
      is_high_dynamic_range(c.transfer) ? formatted("{}, ", name_of(dynamic_range_of(c.transfer)))
                                        : "",
      c.range == Range::full ? "full range, " : "", nick_of(c.matrix), nick_of(c.primaries));
}

std::vector<std::string> steps_of(const Route& route) {
  std::vector<std::string> steps;
  const auto add_if = [&](bool applies, std::string step) {
    if (applies) steps.push_back(std::move(step));
  };
  const Framing& framing = route.framing;
  const Rational& rate = route.picture_rate;
  const TickGrid& grid = route.grid;
  const bool keeps_fields = route.pictures == PictureKind::field_pair;
  if (route.played_rate != route.source.rate)
    steps.push_back(
        formatted("play at {} of the speed", rate_text(route.played_rate / route.source.rate)));
  if (keeps_fields && route.source.order != route.target.order) {
    steps.push_back(route.source.order ? "change the field order"
                                       : formatted("keep the fields, as {}",
                                                   field_order_name(route.target.order.value())));
  }
  add_if(route.pictures == PictureKind::film_frame, "remove pull-down");
  add_if(route.pictures == PictureKind::deinterlaced_field, "deinterlace at field rate");
  add_if(route.pictures == PictureKind::film_or_video,
         has_fields(route.source) ? "restore any film frames, and else deinterlace at field rate"
                                  : "restore any film frames");
  add_if(route.motion == MotionMode::blend, "blend pictures to reach " + rate_text(grid.rate));
  add_if(route.motion == MotionMode::compensate,
         "follow the motion to reach " + rate_text(grid.rate));
  add_if(rate != grid.rate && route.motion == MotionMode::repeat,
         formatted("{} frames to reach {}",
                   rate == 0          ? "repeat or drop"
                   : rate < grid.rate ? "repeat"
                                      : "drop",
                   rate_text(grid.rate)));
  add_if(framing.crops(), "crop to " + size_text(framing.kept.size));
  add_if(framing.scales(), "scale to " + size_text(framing.placed.size));
  add_if(grid.places_per_frame == 2 && grid.pulldown == nullptr,
         route.twitter_filter ? "interlace with the twitter filter" : "interlace");
  add_if(!route.conversion.changes_nothing(),
         formatted("convert {} to {}", encoding_text(route.conversion.in),
                   encoding_text(route.conversion.out)));
  add_if(framing.pads(), "add black to " + size_text(framing.target.size));
  add_if(grid.pulldown != nullptr, "add 2:3 pull-down");
  add_if(has_fields(route.target) && grid.places_per_frame == 1 && !keeps_fields,
         "carry each frame as two fields");
  add_if(route.target.is_segmented && (!steps.empty() || !route.source.is_segmented),
         "carry as PsF");
  add_if(route.legalize, "legalize");
  return steps;
}

}  // namespace

Scaling Route::scaling() const {
  Scaling result = scaling_of(framing, ScaleMethod::lanczos);
  result.twitter_filter = twitter_filter;
  return result;
}

bool Route::is_frame_for_frame() const {
  return motion == MotionMode::repeat && picture_rate == target.rate && grid.rate == target.rate &&
         (pictures == PictureKind::frame || pictures == PictureKind::field_pair);
}

Route plan_route(const VideoCaps& in, const VideoCaps& out, const ConformValues& values,
                 bool has_shown_fields) {
  const Timing source = source_timing(in, values.in_scan, has_shown_fields);
  const Timing target = Timing::of(out);
  Route route{source,
              target,
              values.allow_retime ? retimed_rate(source, target) : source.rate,
              {},
              {},
              {},
              {},
              framing_of(in, out, values.aspect_mode),
              {in.resolved_colour(values.in()).encoding,
               out.resolved_colour().encoding,
               out.frame_size(),
               {},
               values}};
  take_peaks_from_caps(route.conversion, HdrMetadata::of(in.fields()),
                       HdrMetadata::of(out.fields()));
  route.conversion.check();
  choose_pictures(route, in);
  choose_motion(route, in, values.motion);
  route.grid = grid_for(route);
  route.twitter_filter =
      values.twitter_filter && route.grid.places_per_frame == 2 && route.grid.pulldown == nullptr;
  route.legalize = values.legalize;
  // In a smaller picture, noise can pass for combing.
  constexpr int kFewestJudgedPixels = 4096;
  route.watches_for_combing = values.in_scan == ScanOverride::automatic && !has_fields(source) &&
                              in.frame_size().width * in.frame_size().height >= kFewestJudgedPixels;
  return route;
}

std::string describe_route(const Route& route, const VideoCaps& in, const System& system) {
  const Timing tagged = Timing::of(in);
  const char* scan = tagged.is_segmented ? "PsF"
                     : tagged.order      ? field_order_name(*tagged.order)
                                         : gst_video_interlace_mode_to_string(tagged.mode);
  const std::vector<std::string> steps = steps_of(route);
  return formatted("{} {} at {} to {}: {}", size_text(in.frame_size()), scan,
                   tagged.rate > 0 ? rate_text(tagged.rate) : "a variable rate", system.nick,
                   steps.empty() ? "pass untouched" : joined(steps, "; "));
}

}  // namespace itu
