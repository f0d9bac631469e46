#include "elements/caps/output_choice.hpp"

#include <algorithm>
#include <compare>
#include <optional>

#include "engine/base/error.hpp"

namespace itu {
namespace {

// What an output loses or wastes. Costs are compared member by member, so an earlier member
// outweighs all the later ones. The lowest cost wins.
struct Cost {
  bool changes_hdr = false;  // HDR changes its curve or primaries, or comes or goes.
  bool ignores_a_setting = false;
  bool loses_colour = false;
  bool uses_a_palette = false;
  int chroma_lost = 0;
  bool loses_alpha = false;
  int bits_lost = 0;
  bool changes_model = false;
  bool changes_primaries = false;
  bool changes_transfer = false;
  bool changes_range = false;
  bool changes_matrix = false;
  bool changes_grid = false;
  int samples_wasted = 0;
  int bits_wasted = 0;
  bool wastes_alpha = false;
  bool changes_format = false;
  bool is_slow = false;

  friend auto operator<=>(const Cost&, const Cost&) = default;
};

int luma_per_chroma(const PixelLayout& layout) {
  const Subsampling factors = layout.chroma_subsampling();
  return factors.horizontal * factors.vertical;
}

Cost cost_of(const Encoding& from, const ResolvedColour& resolved) {
  const Encoding& to = resolved.encoding;
  const Colorimetry& before = from.colorimetry;
  const Colorimetry& after = to.colorimetry;
  const bool has_colour = from.layout.model() != ColourModel::grey;
  const int coarser = has_colour ? luma_per_chroma(to.layout) - luma_per_chroma(from.layout) : 0;
  const int deeper = to.layout.depth(0) - from.layout.depth(0);
  Cost cost;
  cost.changes_primaries = before.primaries != after.primaries;
  cost.changes_transfer = before.transfer != after.transfer;
  cost.changes_hdr =
      (is_high_dynamic_range(before.transfer) || is_high_dynamic_range(after.transfer)) &&
      (cost.changes_primaries || cost.changes_transfer);
  cost.ignores_a_setting = resolved.ignored_matrix || resolved.ignored_site;
  cost.loses_colour = has_colour && to.layout.model() == ColourModel::grey;
  cost.changes_format = from.layout.info().format != to.layout.info().format;
  cost.uses_a_palette = cost.changes_format && GST_VIDEO_FORMAT_INFO_HAS_PALETTE(&to.layout.info());
  cost.chroma_lost = std::max(coarser, 0);
  cost.loses_alpha =
      from.layout.has(kAlpha) && to.layout.depth(kAlpha) < std::min(from.layout.depth(kAlpha), 8);
  cost.bits_lost = std::max(-deeper, 0);
  cost.changes_model = from.layout.model() != to.layout.model();
  cost.changes_range = before.range != after.range;
  cost.changes_matrix = before.matrix != after.matrix;
  cost.changes_grid = from.grid(1) != to.grid(1);
  cost.samples_wasted = std::max(-coarser, 0);
  cost.bits_wasted = std::max(deeper, 0);
  cost.wastes_alpha = to.layout.has(kAlpha) && !from.layout.has(kAlpha);
  cost.is_slow = to.layout.planes().empty();
  return cost;
}

// If downstream leaves the colorimetry open, we keep as much of the input's as the format allows.
// A curve that leads into or out of HDR brings the colour that goes with it.
Colorimetry default_colorimetry(const Encoding& source, const PixelLayout& layout, Size size,
                                Transfer wanted) {
  Colorimetry kept = source.colorimetry;
  const ColourModel from = source.layout.model();
  if (wanted != Transfer::unknown &&
      is_high_dynamic_range(wanted) != is_high_dynamic_range(kept.transfer)) {
    const Colorimetry usual = colorimetry_of(dynamic_range_of(wanted));
    kept.primaries = usual.primaries;
    if (from != ColourModel::rgb) kept.matrix = usual.matrix;
  }
  if (from == layout.model()) return kept;
  kept.range = Range::unknown;
  if (from == ColourModel::rgb) kept.matrix = usual_matrix(kept.primaries, size);
  if (layout.model() == ColourModel::rgb) kept.matrix = Matrix::rgb;
  return kept.or_else(guess_colorimetry(layout.model(), size));
}

const char* first_difference(const Colorimetry& a, const Colorimetry& b) {
  if (a.range != b.range) return "range";
  if (a.matrix != b.matrix) return "matrix";
  return a.transfer != b.transfer ? "transfer" : "primaries";
}

struct Choice {
  Cost cost;
  guint structure = 0;
  const char* format = nullptr;
  const char* colorimetry = nullptr;  // This and `site` are null if downstream leaves them open.
  const char* site = nullptr;
  Encoding encoding;
};

// Tries every combination of format, colorimetry and chroma site, and keeps the cheapest.
class OutputSearch {
 public:
  // With a null `only_format`, every format of the candidates is considered.
  OutputSearch(const VideoCaps& in, const Encoding& source, const ColourTags& wanted,
               GstCaps* candidates, const char* only_format = nullptr)
      : in_{in}, source_{source}, wanted_{wanted}, only_format_{only_format} {
    for (guint i = 0; i < gst_caps_get_size(candidates); ++i) consider(candidates, i);
  }

  [[nodiscard]] const std::optional<Choice>& best() const { return best_; }
  // The message for the user if there is no best choice.
  [[nodiscard]] const std::string& error() const { return error_; }

 private:
  void consider(GstCaps* candidates, guint index) {
    const GstStructure* fields = gst_caps_get_structure(candidates, index);
    for (const char* colorimetry : values_or_null(allowed_strings(fields, "colorimetry"))) {
      for (const char* site : values_or_null(allowed_strings(fields, "chroma-site"))) {
        try {
          const ColourTags tags = parse_colour_tags(colorimetry, site);
          for (const char* format : allowed_strings(fields, "format")) {
            if (only_format_ != nullptr && !g_str_equal(format, only_format_)) continue;
            consider({{}, index, format, colorimetry, site, source_}, tags);
          }
        } catch (const Error& failure) {
          error_ = formatted("Downstream's caps: {}", failure.what());
        }
      }
    }
  }

  // A missing field gives one null entry, so that its loop runs once.
  static std::vector<const char*> values_or_null(std::vector<const char*> strings) {
    if (strings.empty()) strings.push_back(nullptr);
    return strings;
  }

  void consider(Choice choice, ColourTags tags) {
    const PixelLayout layout{gst_video_format_from_string(choice.format)};
    const Size size = in_.frame_size();
    if (choice.colorimetry == nullptr)
      tags.colorimetry = default_colorimetry(source_, layout, size, wanted_.colorimetry.transfer);
    ResolvedColour resolved = resolve_colour(layout, size, tags, wanted_);
    if (choice.colorimetry != nullptr) {
      // This tag goes on the output, so a property may complete it but not contradict it.
      const Colorimetry tagged =
          stated_colorimetry(tags, size).or_else(resolved.encoding.colorimetry);
      const Colorimetry from_tag = resolve_colour(layout, size, {tagged}, {}).encoding.colorimetry;
      if (from_tag != resolved.encoding.colorimetry) {
        error_ = formatted(
            "Downstream requires colorimetry={}, which out-{} contradicts. Change one or the "
            "other.",
            choice.colorimetry, first_difference(from_tag, resolved.encoding.colorimetry));
        return;
      }
    }
    const bool site_is_set = wanted_.site != GST_VIDEO_CHROMA_SITE_UNKNOWN;
    if (choice.site == nullptr && !site_is_set &&
        !is_always_cosited(layout, resolved.encoding.colorimetry.range)) {
      resolved.encoding.site = source_.site;
    }
    choice.cost = cost_of(source_, resolved);
    choice.cost.ignores_a_setting |= site_is_set && choice.site != nullptr &&
                                     to_chroma_site(tags.site) != resolved.encoding.site;
    choice.encoding = resolved.encoding;
    if (!best_ || choice.cost < best_->cost) best_ = choice;
  }

  const VideoCaps& in_;
  const Encoding& source_;
  const ColourTags& wanted_;
  const char* only_format_;
  std::optional<Choice> best_;
  std::string error_ = "Downstream takes no raw video format. Check the caps after this element.";
};

bool applies_to(LimitedRangeRule rule, const PixelLayout& layout) {
  const GstVideoFormat format = layout.info().format;
  const bool is_studio_format = format == GST_VIDEO_FORMAT_v210 || format == GST_VIDEO_FORMAT_UYVP;
  return rule == LimitedRangeRule::always ||
         (rule == LimitedRangeRule::in_studio_formats && is_studio_format);
}

// Returns the best choice of the same format in limited range, if one can be made.
std::optional<Choice> in_limited_range(const Choice& full, const VideoCaps& in,
                                       const Encoding& source, ColourTags wanted,
                                       GstCaps* candidates) {
  wanted.colorimetry.range = Range::limited;
  const std::optional<Choice> limited =
      OutputSearch{in, source, wanted, candidates, full.format}.best();
  return limited && limited->cost.changes_hdr == full.cost.changes_hdr ? limited : std::nullopt;
}

// The input's own text is kept if it is complete and still true, so that equal caps stay equal.
std::string colorimetry_for(const Choice& choice, const VideoCaps& in) {
  if (choice.colorimetry != nullptr) return choice.colorimetry;
  const ResolvedColour same =
      resolve_colour(choice.encoding.layout, in.frame_size(), in.tags(), {});
  if (same.guesses.empty() && !same.ignored_matrix &&
      same.encoding.colorimetry == choice.encoding.colorimetry &&
      in.layout().model() == choice.encoding.layout.model()) {
    return gst_structure_get_string(in.fields(), "colorimetry");
  }
  return colorimetry_field(choice.encoding.colorimetry, in.frame_size());
}

std::string site_for(const Choice& choice, const VideoCaps& in) {
  if (choice.site != nullptr) return choice.site;
  const GstVideoChromaSite tagged = in.tags().site;
  const bool same =
      tagged != GST_VIDEO_CHROMA_SITE_UNKNOWN && to_chroma_site(tagged) == choice.encoding.site;
  return same ? gst_structure_get_string(in.fields(), "chroma-site")
              : chroma_site_field(choice.encoding.site);
}

// Downstream may leave open a field that the input's caps omit, so this gives it the input's value.
void keep_geometry_and_scan(GstStructure* fields, const VideoCaps& in) {
  const GstVideoInfo& info = in.info();
  if (gst_structure_has_field(fields, "pixel-aspect-ratio")) {
    gst_structure_fixate_field_nearest_fraction(fields, "pixel-aspect-ratio", info.par_n,
                                                info.par_d);
  }
  if (gst_structure_has_field(fields, "interlace-mode")) {
    gst_structure_fixate_field_string(fields, "interlace-mode",
                                      gst_video_interlace_mode_to_string(info.interlace_mode));
  }
  if (gst_structure_has_field(fields, kSegmentedField)) {
    gst_structure_fixate_field_boolean(fields, kSegmentedField, in.is_segmented());
  } else if (GST_VIDEO_INFO_IS_INTERLACED(&info)) {
    set_caps_field(fields, kSegmentedField, in.is_segmented());
  }
}

}  // namespace

OutputChoice least_lossy_output(const VideoCaps& in, const Encoding& source,
                                const ColourTags& wanted, LimitedRangeRule rule,
                                GstCaps* candidates) {
  const OutputSearch search{in, source, wanted, candidates};
  const std::optional<Choice>& best = search.best();
  if (!best) throw Error{search.error()};
  const bool is_full_unasked =
      best->encoding.colorimetry.range == Range::full && wanted.colorimetry.range != Range::full;
  const std::optional<Choice> limited =
      is_full_unasked && applies_to(rule, best->encoding.layout)
          ? in_limited_range(*best, in, source, wanted, candidates)
          : std::nullopt;
  const Choice& choice = limited ? *limited : *best;

  GstCaps* caps = gst_caps_copy_nth(candidates, choice.structure);
  GstStructure* fields = gst_caps_get_structure(caps, 0);
  set_caps_field(fields, "format", choice.format);
  set_caps_field(fields, "colorimetry", colorimetry_for(choice, in).c_str());
  if (choice.encoding.layout.model() == ColourModel::ycbcr)
    set_caps_field(fields, "chroma-site", site_for(choice, in).c_str());
  keep_geometry_and_scan(fields, in);
  return {Owned<GstCaps>{gst_caps_fixate(caps)}, limited.has_value()};
}

}  // namespace itu
