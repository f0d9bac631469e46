// ituconvert changes the format, depth, range, matrix, primaries, transfer and chroma sampling.
// This file chooses the caps and explains each guess. engine/convert/ converts the pixels.
#include "elements/base/colour_messages.hpp"
#include "elements/base/registration.hpp"
#include "elements/caps/output_choice.hpp"
#include "elements/convert/threaded_converter.hpp"
#include "elements/elements.hpp"
#include "elements/settings/colour_settings.hpp"

namespace itu {
namespace {

struct ConvertValues : ColourSettings, ThreadSettings {
  Range out_range{};
  Matrix out_matrix{};
  Transfer out_transfer{};
  Primaries out_primaries{};
  GstVideoChromaSite out_site{};

  [[nodiscard]] ColourTags out() const {
    return {{out_range, out_matrix, out_transfer, out_primaries}, out_site};
  }
};

class ItuConvert final : public Filter {
 public:
  static constexpr ElementInfo kInfo{
      "ituconvert", "GstItuConvert", "Exact colour converter", "Filter/Converter/Video/Colorspace",
      "Converts format, depth, range, matrix, primaries, transfer and chroma sampling to the code "
      "values that the ITU-R formulas give"};

  using Filter::Filter;
  static Owned<GstCaps> template_caps(GstPadDirection /*pad*/) { return raw_video_caps(); }
  static PropertyTable<ConvertValues> properties();

  Settings<ConvertValues> settings;

 private:
  Owned<GstCaps> transform_caps(GstPadDirection /*direction*/, GstCaps* caps,
                                GstCaps* /*filter*/) override {
    return without_fields(caps, {"format", "colorimetry", "chroma-site"}, true);
  }

  void load_settings() override { values_ = settings.get(); }

  Owned<GstCaps> choose_output(const VideoCaps& in, GstCaps* candidates) override {
    // Video in other memory can only pass through, so its range has to stay.
    const LimitedRangeRule rule =
        in.is_in_system_memory() ? LimitedRangeRule::in_studio_formats : LimitedRangeRule::never;
    OutputChoice choice = least_lossy_output(in, in.resolved_colour(values_.in()).encoding,
                                             values_.out(), rule, candidates);
    was_made_limited_ = choice.was_made_limited;
    return std::move(choice.caps);
  }

  Mode configure(const VideoCaps& in, const VideoCaps& out) override;
  void process(const MappedFrame& in, const MappedFrame& out) override {
    converter_.convert(in, out);
  }
  void stop() override { converter_.stop(); }

  ConvertValues values_;
  ThreadedConverter converter_;
  bool was_made_limited_ = false;
};

PropertyTable<ConvertValues> ItuConvert::properties() {
  // clang-format off
  return PropertyTable<ConvertValues>{}
    .add_group<ColourSettings>()
    .add_enum({"out-range", "Output range", "The range to make; unknown follows the caps"},
              GST_TYPE_VIDEO_COLOR_RANGE, &ConvertValues::out_range)
    .add_enum({"out-matrix", "Output matrix", "The matrix to make; unknown follows the caps"},
              GST_TYPE_VIDEO_COLOR_MATRIX, &ConvertValues::out_matrix)
    .add_enum({"out-transfer", "Output transfer", "The curve to make; unknown follows the caps"},
              GST_TYPE_VIDEO_TRANSFER_FUNCTION, &ConvertValues::out_transfer)
    .add_enum({"out-primaries", "Output primaries", "The primaries to make; unknown follows the caps"},
              GST_TYPE_VIDEO_COLOR_PRIMARIES, &ConvertValues::out_primaries)
    .add_flags({"out-chroma-site", "Output chroma site", "Overrides the output's tag and the rule for 4:2:2"},
               GST_TYPE_VIDEO_CHROMA_SITE, &ConvertValues::out_site)
    .add_group<ThreadSettings>();
  // clang-format on
}

Filter::Mode ItuConvert::configure(const VideoCaps& in, const VideoCaps& out) {
  const ResolvedColour source = in.resolved_colour(values_.in());
  const ResolvedColour target = out.resolved_colour(values_.out());
  const Conversion conversion{source.encoding, target.encoding, picture_size(in.info()),
                              PictureStructure::frame, values_};
  conversion.check();

  report_colour_guesses(*this, in, source, !conversion.only_repacks(), "the in-* properties");
  if (!target.guesses.empty() && !conversion.only_repacks()) {
    inform(
        "The colorimetry that downstream requires does not settle the output's colour. The guess "
        "is {}. Complete its caps, or set the out-* properties, if that is wrong.",
        joined(target.guesses, ", "));
  }
  if (was_made_limited_ && source.encoding.colorimetry.range == Range::full) {
    inform(
        "The full-range input is converted to limited range, because readers take {} as "
        "limited range whatever its tag says. Set out-range=0-255 to keep full range.",
        out.layout().info().name);
  }
  report_ignored_tags(*this, "in", in, source);
  report_ignored_tags(*this, "out", out, target);
  if (target.encoding.grid(1) !=
          Encoding{out.layout(), {}, to_chroma_site(out.tags().site)}.grid(1) &&
      values_.out_site != GST_VIDEO_CHROMA_SITE_UNKNOWN) {
    warn(
        "out-chroma-site contradicts the chroma-site that downstream requires, so the output's "
        "tag is not true. Change one or the other.");
  }
  if (conversion.relabels_primaries()) {
    inform(
        "The primaries are relabelled from {} to {} without conversion, as broadcast "
        "practice has it. Set primaries-mode=display to convert them.",
        nick_of(source.encoding.colorimetry.primaries),
        nick_of(target.encoding.colorimetry.primaries));
  }
  return converter_.configure(*this, conversion, in, out, values_);
}

}  // namespace

bool register_ituconvert(GstPlugin* plugin) { return Registration<ItuConvert>::add_to(plugin); }

}  // namespace itu
