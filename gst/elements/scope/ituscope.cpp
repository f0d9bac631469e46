// ituscope draws a waveform monitor, a vectorscope, a gamut display or a histogram of video.
#include <utility>

#include "elements/base/colour_messages.hpp"
#include "elements/base/registration.hpp"
#include "elements/base/video_stream_element.hpp"
#include "elements/elements.hpp"
#include "elements/metas/metas.hpp"
#include "elements/settings/enums.hpp"
#include "engine/convert/converter.hpp"
#include "engine/scope/scope.hpp"

namespace itu {
namespace {

class ItuScope final : public VideoStreamElement {
 public:
  static constexpr ElementInfo kInfo{
      "ituscope", "GstItuScope", "Waveform monitor and vectorscope", "Filter/Analyzer/Video",
      "Draws the waveform, vectors, gamut or histogram of video, from its true code values"};

  using VideoStreamElement::VideoStreamElement;

  static PropertyTable<ScopeOptions> properties() {
    // clang-format off
    return PropertyTable<ScopeOptions>{}
      .add_enum({"display", "Display", "What to draw"}, display_type(), &ScopeOptions::display)
      .add_enum({"units", "Units", "The labels of the level scale"}, units_type(), &ScopeOptions::units)
      .add_double({"gain", "Gain", "Magnifies levels and vectors"}, {0.25, 50}, &ScopeOptions::gain)
      .add_double({"level", "Level", "The level, in percent, around which gain magnifies"}, {-10, 110}, &ScopeOptions::level)
      .add_double({"zoom", "Zoom", "Magnifies along the line"}, {1, 100}, &ScopeOptions::zoom)
      .add_double({"position", "Position", "The place, in percent of the line, around which zoom magnifies"},
                  {0, 100}, &ScopeOptions::position)
      .add_double({"intensity", "Intensity", "The brightness of the traces"}, {0.05, 20}, &ScopeOptions::intensity)
      .add_uint({"line", "Line", "The one picture row to show, from 1; 0 for all"}, {0, kMaxDimension}, &ScopeOptions::line);
    // clang-format on
  }

  static Owned<GstCaps> template_caps(GstPadDirection direction) {
    if (direction == GST_PAD_SINK) return plain_row_caps();
    const std::string caps = formatted(
        "video/x-raw,format={{BGRx,RGBx,xRGB,xBGR,BGRA,RGBA,ARGB,ABGR,RGB,BGR}},width=[1,{0}],"
        "height=[1,{0}],framerate=[0/1,2147483647/1],interlace-mode=progressive",
        Scope::kMaxSize);
    return Owned<GstCaps>{gst_caps_from_string(caps.c_str())};
  }

  Settings<ScopeOptions> settings;

 private:
  Owned<GstCaps> transform_caps(GstPadDirection /*direction*/, GstCaps* /*caps*/) override {
    return Owned<GstCaps>{gst_caps_new_any()};
  }
  [[nodiscard]] bool forwards_input_buffers() const override { return false; }
  void configure_video() override;
  void handle_frame(Owned<GstBuffer> frame) override;
  void stop() override {
    scope_.reset();
    VideoStreamElement::stop();
  }
  Owned<GstCaps> choose_output();

  std::optional<ChannelReader> channels_;
  std::optional<Scope> scope_;
  std::optional<VideoCaps> out_;
  // The scope draws full-range BGRx. For any other output it draws here, and this converts it.
  std::optional<Converter> converter_;
  std::vector<std::byte> bgrx_pixels_;
};

// Where downstream leaves a choice, the output is 1280x720 or at least 16:9, in BGRx and sRGB.
Owned<GstCaps> ItuScope::choose_output() {
  const Owned<GstCaps> ours{gst_caps_make_writable(template_caps(GST_PAD_SRC).release())};
  const GstVideoInfo& in = input().info();
  gst_caps_set_simple(ours.get(), "framerate", GST_TYPE_FRACTION, in.fps_n, in.fps_d, nullptr);
  Owned<GstCaps> out = intersect_with_downstream(ours.get(), "the scope's pictures",
                                                 "Put ituconvert or videorate after this element.");
  out.reset(gst_caps_make_writable(gst_caps_truncate(out.release())));
  GstStructure* fields = gst_caps_get_structure(out.get(), 0);
  int width = 0;
  int height = 720;
  gst_structure_get_int(fields, "height", &height);
  gst_structure_fixate_field_nearest_int(fields, "width", height * 16 / 9);
  gst_structure_get_int(fields, "width", &width);
  gst_structure_fixate_field_nearest_int(fields, "height", width * 9 / 16);
  gst_structure_fixate_field_string(fields, "format", "BGRx");
  if (!gst_structure_has_field(fields, "colorimetry"))
    gst_structure_set(fields, "colorimetry", G_TYPE_STRING, "sRGB", nullptr);
  if (!gst_structure_has_field(fields, "pixel-aspect-ratio"))
    gst_structure_set(fields, "pixel-aspect-ratio", GST_TYPE_FRACTION, 1, 1, nullptr);
  gst_structure_fixate_field_nearest_fraction(fields, "pixel-aspect-ratio", 1, 1);
  return Owned<GstCaps>{gst_caps_fixate(out.release())};
}

void ItuScope::configure_video() {
  const ScopeOptions options = settings.get();
  const ResolvedColour colour = input().resolved_colour();
  report_colour_guesses(*this, input(), colour, false,
                        "the in-* properties of an ituconvert before it");
  if (std::cmp_greater(options.line, input().frame_size().height))
    warn("The picture has no line {}, so its last is shown. Lower line.", options.line);
  const VideoCaps& out = out_.emplace(choose_output().get());
  const Timing timing = input_timing();
  scope_.reset();
  channels_.emplace(colour.encoding, input().frame_size(),
                    !timing.is_progressive() && !timing.is_segmented);
  scope_.emplace(*channels_, out.frame_size(), options);

  const Encoding wanted = out.resolved_colour().encoding;
  Encoding bgrx{PixelLayout{GST_VIDEO_FORMAT_BGRx}, wanted.colorimetry, {}};
  bgrx.colorimetry.range = Range::full;
  const Conversion conversion{bgrx, wanted, out.frame_size(), PictureStructure::frame, {}};
  converter_.reset();
  if (!conversion.changes_nothing()) converter_.emplace(conversion);
  bgrx_pixels_.resize(converter_ ? sizeof(Rgb) * out.info().width * out.info().height : 0);
  set_output_caps(out.caps());
}

void ItuScope::handle_frame(Owned<GstBuffer> frame) {
  const GstVideoInfo& info = out_.value().info();
  Owned<GstBuffer> picture = new_buffer(info.size);
  {
    const MappedFrame source = map_input(frame.get());
    const MappedFrame target{picture.get(), info, GST_MAP_WRITE};
    const TargetPlanes bgrx{{bgrx_pixels_.data()}, {static_cast<int>(sizeof(Rgb)) * info.width}};
    scope_.value().draw(source.source(), converter_ ? bgrx : target.target());
    if (converter_) converter_->convert(as_source(bgrx), target.target(), {0, info.height});
  }
  copy_timestamps(frame.get(), picture.get());
  push(std::move(picture));
}

}  // namespace

bool register_ituscope(GstPlugin* plugin) { return Registration<ItuScope>::add_to(plugin); }

}  // namespace itu
