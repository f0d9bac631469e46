// The route that loses least on the way from a stream to a system. It is a value, made by a pure
// function from the two caps and the settings.
#pragma once

#include "elements/caps/timing.hpp"
#include "elements/settings/colour_settings.hpp"
#include "elements/settings/scale_settings.hpp"
#include "elements/settings/system_settings.hpp"
#include "elements/settings/thread_settings.hpp"
#include "engine/cadence/picture_scheduler.hpp"

namespace itu {

struct ConformValues : SystemSettings, ColourSettings, ThreadSettings {
  ConformValues() : ThreadSettings{0} {}

  AspectMode aspect_mode = AspectMode::letterbox;
  ScanOverride in_scan = ScanOverride::automatic;
  MotionMode motion = MotionMode::repeat;
  bool allow_retime = false;
  bool twitter_filter = false;
  bool legalize = false;

  template <class Values>
  static void add_to(PropertyTable<Values>& table) {
    // clang-format off
    SystemSettings::add_to(table, "The system to make; auto takes the nearest that downstream allows");
    table
      .add_enum({"aspect-mode", "Aspect mode", "What to do with a picture of another shape"},
                aspect_mode_type(), &ConformValues::aspect_mode)
      .add_enum({"in-scan", "Input scan", "Overrides the input's interlace tags"}, scan_override_type(), &ConformValues::in_scan)
      .add_enum({"motion", "Motion", "How to make a picture between two of the input"}, motion_type(), &ConformValues::motion)
      .add_bool({"allow-retime", "Allow retiming", "Lets the speed change by up to 4.3%, to spare repeats and drops"},
                &ConformValues::allow_retime)
      .add_bool({"twitter-filter", "Twitter filter", "Filters by 1 2 1 down the picture before taking real fields"},
                &ConformValues::twitter_filter)
      .add_bool({"legalize", "Legalize", "Ends with the work of itulegalize"}, &ConformValues::legalize);
    // clang-format on
    ColourSettings::add_to(table);
    ThreadSettings::add_to(table);
  }
};

// What a picture is, for the scheduler that repeats and drops pictures.
enum class PictureKind {
  frame,               // A progressive or PsF frame.
  field_pair,          // Two interlaced fields that stay as they are, paired in the output's order.
  deinterlaced_field,  // A whole frame made from one field.
  film_or_video,  // A film frame wherever the input has a cadence, and else a frame or a field.
  film_frame,     // A film frame restored from pull-down.
};

struct Route {
  Timing source;  // This is the input's timing, after in-scan.
  Timing target;
  Rational played_rate;  // The source is played at this frame rate. Only allow-retime changes it.
  PictureKind pictures = PictureKind::frame;
  Rational picture_rate;  // It is zero if the rate is variable.
  // Unless this is `repeat`, a new picture is made for each tick from the two around it.
  MotionMode motion = MotionMode::repeat;
  TickGrid grid;
  Framing framing;
  Conversion conversion;
  bool twitter_filter = false;
  bool legalize = false;
  bool watches_for_combing = false;

  [[nodiscard]] Scaling scaling() const;
  // True if each input frame gives one output frame, unless its timestamp is off the grid.
  [[nodiscard]] bool is_frame_for_frame() const;
};

// `has_shown_fields` is true once a buffer of a mixed stream has been flagged as interlaced. Throws
// Error if the colour cannot be converted.
Route plan_route(const VideoCaps& in, const VideoCaps& out, const ConformValues& values,
                 bool has_shown_fields);

// Such as "1280x720 progressive at 50/1 to 1080i50: scale to 1920x1080; interlace".
std::string describe_route(const Route& route, const VideoCaps& in, const System& system);

}  // namespace itu
