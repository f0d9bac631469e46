// ituconvert: format, depth, range, matrix, primaries, transfer and chroma sampling.
#include <deque>
#include <map>

#include "convert/converter.hpp"
#include "elements/base/filter.hpp"
#include "elements/base/registration.hpp"
#include "elements/caps/output_choice.hpp"
#include "elements/elements.hpp"
#include "elements/enums.hpp"
#include "standard/ycbcr.hpp"

namespace itu {
namespace {

struct Values : ConversionOptions, ThreadSettings {
  Range in_range{}, out_range{};
  Matrix in_matrix{}, out_matrix{};
  Transfer in_transfer{}, out_transfer{};
  Primaries in_primaries{}, out_primaries{};
  GstVideoChromaSite in_site{}, out_site{};

  [[nodiscard]] ColourTags in() const {
    return {{in_range, in_matrix, in_transfer, in_primaries}, in_site};
  }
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
  static Owned<GstCaps> template_caps() { return raw_video_caps(); }
  static PropertyTable<Values> properties();

  Settings<Values> settings;

 private:
  Owned<GstCaps> other_side(GstPadDirection /*direction*/, GstCaps* caps,
                            GstCaps* /*filter*/) override {
    return without_fields(caps, {"format", "colorimetry", "chroma-site"}, true);
  }

  void adopt_settings() override { values_ = settings.get(); }

  Owned<GstCaps> choose_output(const VideoCaps& in, GstCaps* candidates) override {
    return least_lossy_output(in, read(in, values_.in()).encoding, values_.out(), candidates);
  }

  Work configure(const VideoCaps& in, const VideoCaps& out) override;

  void process(const MappedFrame& in, const MappedFrame& out) override {
    auto& each = converters_.at(structure_of(in.buffer()));
    workers().run(
        [&](int worker, RowSpan band) { each[worker].convert(in.source(), out.target(), band); });
  }

  void stop() override { converters_.clear(); }

  static Interpretation read(const VideoCaps& caps, const ColourTags& overrides) {
    return interpret(caps.layout(), caps.frame_size(), caps.tags(), overrides);
  }
  [[nodiscard]] std::vector<Structure> structures() const;
  [[nodiscard]] Structure structure_of(GstBuffer* buffer) const;
  void report_guesses(const VideoCaps& in, const Interpretation& source, bool site_matters);
  void report_ignored(const char* side, const VideoCaps& caps, const Interpretation& reading);

  Values values_;
  GstVideoInterlaceMode mode_ = GST_VIDEO_INTERLACE_MODE_PROGRESSIVE;
  bool segmented_ = false;
  std::map<Structure, std::deque<Converter>> converters_;  // one for each worker
};

PropertyTable<Values> ItuConvert::properties() {
  PropertyTable<Values> table;
  // clang-format off
  table
    .add_enum({"in-range", "Input range", "Overrides the input's tag; unknown follows the caps"},
              GST_TYPE_VIDEO_COLOR_RANGE, &Values::in_range)
    .add_enum({"in-matrix", "Input matrix", "Overrides the input's tag; unknown follows the caps"},
              GST_TYPE_VIDEO_COLOR_MATRIX, &Values::in_matrix)
    .add_enum({"in-transfer", "Input transfer", "Overrides the input's tag; unknown follows the caps"},
              GST_TYPE_VIDEO_TRANSFER_FUNCTION, &Values::in_transfer)
    .add_enum({"in-primaries", "Input primaries", "Overrides the input's tag; unknown follows the caps"},
              GST_TYPE_VIDEO_COLOR_PRIMARIES, &Values::in_primaries)
    .add_flags({"in-chroma-site", "Input chroma site", "Overrides the input's tag and the rule for 4:2:2"},
               GST_TYPE_VIDEO_CHROMA_SITE, &Values::in_site)
    .add_enum({"out-range", "Output range", "The range to make; unknown follows the caps"},
              GST_TYPE_VIDEO_COLOR_RANGE, &Values::out_range)
    .add_enum({"out-matrix", "Output matrix", "The matrix to make; unknown follows the caps"},
              GST_TYPE_VIDEO_COLOR_MATRIX, &Values::out_matrix)
    .add_enum({"out-transfer", "Output transfer", "The curve to make; unknown follows the caps"},
              GST_TYPE_VIDEO_TRANSFER_FUNCTION, &Values::out_transfer)
    .add_enum({"out-primaries", "Output primaries", "The primaries to make; unknown follows the caps"},
              GST_TYPE_VIDEO_COLOR_PRIMARIES, &Values::out_primaries)
    .add_flags({"out-chroma-site", "Output chroma site", "Overrides the output's tag and the rule for 4:2:2"},
               GST_TYPE_VIDEO_CHROMA_SITE, &Values::out_site)
    .add_enum({"primaries-mode", "Primaries mode", "Whether, and through which light, to convert primaries"},
              primaries_mode_type(), &Values::primaries_mode)
    .add_enum({"transfer-mode", "Transfer mode", "Which changes of transfer curve alter the values"},
              transfer_mode_type(), &Values::transfer_mode)
    .add_enum({"chroma-filter", "Chroma filter", "The filter for a change of chroma sampling"},
              chroma_filter_type(), &Values::chroma_filter)
    .add_uint({"coefficient-bits", "Coefficient bits", "8 to 16 for integer coefficients from R'G'B' to Y'CbCr; 0 is exact"},
              {0, kMaxCoefficientBits}, &Values::coefficient_bits)
    .add_enum({"dither", "Dither", "Dither for the values that need rounding"},
              dither_type(), &Values::dither);
  // clang-format on
  ThreadSettings::add_to(table);
  return table;
}

Filter::Work ItuConvert::configure(const VideoCaps& in, const VideoCaps& out) {
  const Interpretation source = read(in, values_.in());
  const Interpretation target = read(out, values_.out());
  Conversion conversion{source.encoding, target.encoding, picture_size(in.info()), Structure::frame,
                        values_};
  conversion.check();
  const Kernels& kernels = kernels_of(chosen_backend());

  report_guesses(in, source, !conversion.only_repacks());
  if (!target.guesses.empty() && !conversion.only_repacks()) {
    inform(
        text("The colorimetry that downstream requires does not settle the output's colour. The "
             "guess is ",
             joined(target.guesses, ", "),
             ". Complete its caps, or set the out-* properties, if that is wrong."));
  }
  report_ignored("in", in, source);
  report_ignored("out", out, target);
  if (target.encoding.grid(1) !=
          Encoding{out.layout(), {}, to_chroma_site(out.tags().site)}.grid(1) &&
      values_.out_site != GST_VIDEO_CHROMA_SITE_UNKNOWN) {
    warn(
        "out-chroma-site contradicts the chroma-site that downstream requires, so the output's "
        "tag is not true. Change one or the other.");
  }
  if (conversion.relabels_primaries()) {
    inform(text("The primaries are relabelled from ",
                nick_of(source.encoding.colorimetry.primaries), " to ",
                nick_of(target.encoding.colorimetry.primaries),
                " without conversion, as broadcast practice has it. Set primaries-mode=display to "
                "convert them."));
  }

  converters_.clear();
  if (conversion.changes_nothing()) return Work::pass_through;
  if (!in.is_in_system_memory()) {
    throw Refusal{
        "The video is not in system memory, so it can only pass through. Download it first."};
  }
  // Where the input is silent, downstream's caps are the user's word.
  mode_ = (GST_VIDEO_INFO_IS_INTERLACED(&in.info()) ? in : out).info().interlace_mode;
  segmented_ = in.is_segmented() || out.is_segmented();
  workers().configure(values_, conversion.size.height);
  bool in_place = true;
  for (const Structure structure : structures()) {
    conversion.structure = structure;
    std::deque<Converter>& each = converters_[structure];
    while (std::ssize(each) < workers().count()) each.emplace_back(conversion, kernels);
    in_place = in_place && each[0].works_in_place();
    GST_INFO_OBJECT(gst(), "plan, on %d thread(s): %s", workers().count(), each[0].plan().c_str());
  }
  return in_place ? Work::process_in_place : Work::process;
}

std::vector<Structure> ItuConvert::structures() const {
  if (mode_ == GST_VIDEO_INTERLACE_MODE_ALTERNATE)
    return {Structure::top_field, Structure::bottom_field};
  if (segmented_ || mode_ == GST_VIDEO_INTERLACE_MODE_PROGRESSIVE) return {Structure::frame};
  if (mode_ == GST_VIDEO_INTERLACE_MODE_MIXED) return {Structure::frame, Structure::two_fields};
  return {Structure::two_fields};
}

Structure ItuConvert::structure_of(GstBuffer* buffer) const {
  if (converters_.size() == 1) return converters_.begin()->first;
  if (mode_ == GST_VIDEO_INTERLACE_MODE_ALTERNATE) {
    return GST_VIDEO_BUFFER_IS_BOTTOM_FIELD(buffer) ? Structure::bottom_field
                                                    : Structure::top_field;
  }
  return GST_BUFFER_FLAG_IS_SET(buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED) ? Structure::two_fields
                                                                          : Structure::frame;
}

void ItuConvert::report_guesses(const VideoCaps& in, const Interpretation& source,
                                bool site_matters) {
  std::vector<std::string> guesses = source.guesses;
  if (source.guessed_site && (site_matters || !guesses.empty())) {
    guesses.push_back("chroma-site " + chroma_site_field(source.encoding.site));
  }
  if (guesses.empty()) return;
  inform(text("The input's tags do not settle its colour. For ", in.info().width, "x",
              in.info().height, " ", in.layout().info().name, " the guess is ",
              joined(guesses, ", "),
              ". Tag the caps or set the in-* properties if that is wrong."));
}

void ItuConvert::report_ignored(const char* side, const VideoCaps& caps,
                                const Interpretation& reading) {
  if (reading.ignored_site) {
    inform(text("The ", side,
                "put's chroma-site=", gst_structure_get_string(caps.fields(), "chroma-site"),
                " is ignored: limited-range 4:2:2 is co-sited. Set ", side,
                "-chroma-site if the tag is true."));
  }
  if (reading.ignored_matrix) {
    warn(text("The matrix given for the ", side, "put does not fit the format ",
              caps.layout().info().name, ", so ", nick_of(reading.encoding.colorimetry.matrix),
              " is used. Correct the colorimetry or ", side, "-matrix."));
  }
}

}  // namespace

bool register_ituconvert(GstPlugin* plugin) { return Registration<ItuConvert>::add_to(plugin); }

}  // namespace itu
