// iturange rescales between full and limited range, corrects a wrong tag, and clips.
#include "elements/base/colour_messages.hpp"
#include "elements/base/registration.hpp"
#include "elements/caps/output_choice.hpp"
#include "elements/convert/threaded_converter.hpp"
#include "elements/elements.hpp"
#include "elements/settings/enums.hpp"

namespace itu {
namespace {

struct RangeValues : ConversionOptions, ThreadSettings {
  Range in_range{}, out_range{};
};

class ItuRange final : public Filter {
 public:
  static constexpr ElementInfo kInfo{
      "iturange", "GstItuRange", "Exact range converter", "Filter/Converter/Video",
      "Rescales between full and limited range, corrects a wrong range tag, and clips components"};

  using Filter::Filter;
  static Owned<GstCaps> template_caps(GstPadDirection /*pad*/) { return raw_video_caps(); }

  static PropertyTable<RangeValues> properties() {
    // clang-format off
    return PropertyTable<RangeValues>{}
      .add_enum({"in-range", "Input range", "Overrides the input's tag; unknown follows the caps"},
                GST_TYPE_VIDEO_COLOR_RANGE, &RangeValues::in_range)
      .add_enum({"out-range", "Output range", "The range to make; unknown follows the caps"},
                GST_TYPE_VIDEO_COLOR_RANGE, &RangeValues::out_range)
      .add_enum({"clip", "Clip", "The bounds of each component"}, clip_type(), &RangeValues::clip)
      .add_group<ThreadSettings>();
    // clang-format on
  }

  Settings<RangeValues> settings;

 private:
  // Downstream's own colour comes first. An upstream that has a choice then makes no other matrix
  // or chroma site, which this element could not convert.
  Owned<GstCaps> transform_caps(GstPadDirection direction, GstCaps* caps,
                                GstCaps* /*filter*/) override {
    Owned<GstCaps> open = without_fields(caps, {"colorimetry", "chroma-site"}, true);
    if (direction == GST_PAD_SINK) return open;
    return Owned<GstCaps>{gst_caps_merge(gst_caps_ref(caps), open.release())};
  }

  void load_settings() override { values_ = settings.get(); }

  [[nodiscard]] ResolvedColour read_input(const VideoCaps& in) const {
    return in.resolved_colour({{values_.in_range}});
  }

  Owned<GstCaps> choose_output(const VideoCaps& in, GstCaps* candidates) override {
    // GstBaseTransform does not ask downstream about candidates that are fixed already.
    const Owned<GstCaps> taken{gst_pad_peer_query_caps(transform()->srcpad, candidates)};
    return least_lossy_output(in, read_input(in).encoding, {{values_.out_range}},
                              LimitedRangeRule::never,
                              gst_caps_is_empty(taken.get()) ? candidates : taken.get())
        .caps;
  }

  Mode configure(const VideoCaps& in, const VideoCaps& out) override;
  void process(const MappedFrame& in, const MappedFrame& out) override {
    converter_.convert(in, out);
  }
  void stop() override { converter_.stop(); }

  RangeValues values_;
  ThreadedConverter converter_;
};

Filter::Mode ItuRange::configure(const VideoCaps& in, const VideoCaps& out) {
  const ResolvedColour source = read_input(in);
  Conversion conversion{source.encoding, out.resolved_colour({{values_.out_range}}).encoding,
                        picture_size(in.info()), PictureStructure::frame, values_};
  conversion.check();
  const Colorimetry& before = conversion.in.colorimetry;
  const Colorimetry& after = conversion.out.colorimetry;
  const bool moves_chroma = conversion.in.grid(1) != conversion.out.grid(1);
  const bool changes_matrix =
      before.matrix != after.matrix && in.layout().model() == ColourModel::ycbcr;
  if (changes_matrix || !conversion.light_path().empty() ||
      (moves_chroma && !is_always_cosited(out.layout(), after.range))) {
    throw Error{
        "Downstream wants more than another range: colorimetry={} and chroma-site={} from {} and "
        "{}. Use ituconvert instead.",
        colorimetry_field(after, in.frame_size()), chroma_site_field(conversion.out.site),
        colorimetry_field(before, in.frame_size()), chroma_site_field(conversion.in.site)};
  }
  if (moves_chroma) {
    inform(
        "The chroma stays where it is, between the luma samples, though limited-range 4:2:2 is "
        "read as co-sited. Use ituconvert to move it.");
    conversion.out.site = conversion.in.site;
  }
  if (conversion.relabels_primaries()) {
    inform("The primaries are relabelled from {} to {}. Use ituconvert to convert them.",
           nick_of(before.primaries), nick_of(after.primaries));
  }
  report_colour_guesses(*this, in, source, false, "in-range");
  report_ignored_tags(*this, "in", in, source);
  return converter_.configure(*this, conversion, in, out, values_);
}

}  // namespace

bool register_iturange(GstPlugin* plugin) { return Registration<ItuRange>::add_to(plugin); }

}  // namespace itu
