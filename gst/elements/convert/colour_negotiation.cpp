#include "elements/convert/colour_negotiation.hpp"

#include "elements/base/colour_messages.hpp"
#include "elements/caps/output_choice.hpp"

namespace itu {

Owned<GstCaps> ColourNegotiation::choose_output(const VideoCaps& in, const Encoding& source,
                                                const ConvertValues& values, GstCaps* candidates) {
  // Video in other memory can only pass through, so its range has to stay.
  const LimitedRangeRule rule =
      in.is_in_system_memory() ? LimitedRangeRule::in_studio_formats : LimitedRangeRule::never;
  OutputChoice choice = least_lossy_output(in, source, values.out(), rule, candidates);
  was_made_limited_ = choice.was_made_limited;
  return std::move(choice.caps);
}

Conversion ColourNegotiation::settle(Element& element, const VideoCaps& in, const VideoCaps& out,
                                     const ConvertValues& values) const {
  const ResolvedColour source = in.resolved_colour(values.in());
  const ResolvedColour target = out.resolved_colour(values.out());
  const Conversion conversion{source.encoding, target.encoding, in.frame_size(),
                              PictureStructure::frame, values};
  conversion.check();

  report_input_colour(element, in, source, conversion);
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
