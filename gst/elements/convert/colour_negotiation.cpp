#include "elements/convert/colour_negotiation.hpp"

#include "elements/base/colour_messages.hpp"
#include "elements/caps/output_choice.hpp"

namespace itu {

Owned<GstCaps> in_any_format_and_colour(GstCaps* caps) {
  return without_fields(
      caps, {"format", "colorimetry", "chroma-site", kMasteringField, kLightLevelField}, true);
}

Conversion ColourNegotiation::conversion_between(const Encoding& source, const VideoCaps& in,
                                                 const VideoCaps& out,
                                                 const ConvertValues& values) const {
  Conversion conversion{source, out.resolved_colour(values.out()).encoding, in.frame_size(),
                        PictureStructure::frame, values};
  take_peaks_from_caps(conversion, HdrMetadata::of(in.fields()), required_);
  return conversion;
}

Owned<GstCaps> ColourNegotiation::choose_output(const VideoCaps& in, const Encoding& source,
                                                const ConvertValues& values, GstCaps* candidates) {
  // Video in other memory can only pass through, so its range has to stay.
  const LimitedRangeRule rule =
      in.is_in_system_memory() ? LimitedRangeRule::in_studio_formats : LimitedRangeRule::never;
  OutputChoice choice = least_lossy_output(in, source, values.out(), rule, candidates);
  was_made_limited_ = choice.was_made_limited;
  GstStructure* fields = gst_caps_get_structure(choice.caps.get(), 0);
  required_ = HdrMetadata::of(fields);
  const Conversion conversion =
      conversion_between(source, in, VideoCaps{choice.caps.get()}, values);
  HdrMetadata::of(in.fields()).after(conversion).add_to(fields);
  return std::move(choice.caps);
}

Conversion ColourNegotiation::settle(Element& element, const VideoCaps& in, const VideoCaps& out,
                                     const ConvertValues& values) const {
  const ResolvedColour source = in.resolved_colour(values.in());
  const ResolvedColour target = out.resolved_colour(values.out());
  Conversion conversion = conversion_between(source.encoding, in, out, values);
  conversion.check();

  report_input_colour(element, in, source, conversion);
  const Colorimetry& from = source.encoding.colorimetry;
  const Colorimetry& to = target.encoding.colorimetry;
  if (values.table.table && (values.out().colorimetry.or_else(from).transfer != to.transfer ||
                             values.out().colorimetry.or_else(from).primaries != to.primaries)) {
    element.inform(
        "The table's result is tagged with transfer {} and primaries {}, to suit downstream and "
        "the out-* properties. If the table makes another colour, set all of them and add "
        "ituconvert.",
        nick_of(to.transfer), nick_of(to.primaries));
  }
  if (const HdrMetadata hdr = HdrMetadata::of(in.fields());
      values.table.table && is_high_dynamic_range(to.transfer) && (hdr.display || hdr.levels))
    element.inform("The HDR metadata is left out, because a table can make any light.");
  if (!target.guesses.empty() && !conversion.only_repacks()) {
    element.inform(
        "The colorimetry that downstream requires does not settle the output's colour. The guess "
        "is {}. Complete its caps, or set the out-* properties, if that is wrong.",
        joined(target.guesses, ", "));
  }
  if (was_made_limited_ && source.encoding.colorimetry.range == Range::full) {
    element.inform(
        "The full-range input is converted to limited range, because readers take {} as "
        "limited range whatever its tag says. Set out-range=0-255 to keep full range.",
        out.layout().info().name);
  }
  report_ignored_tags(element, "out", out, target);
  if (target.encoding.grid(1) !=
          Encoding{out.layout(), {}, to_chroma_site(out.tags().site)}.grid(1) &&
      values.out_site != GST_VIDEO_CHROMA_SITE_UNKNOWN) {
    element.warn(
        "out-chroma-site contradicts the chroma-site that downstream requires, so the output's "
        "tag is not true. Change one or the other.");
  }
  return conversion;
}

}  // namespace itu
