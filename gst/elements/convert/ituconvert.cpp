// ituconvert changes the format, depth, range, matrix, primaries, transfer and chroma sampling.
// ColourNegotiation chooses the caps, and engine/convert/ converts the pixels.
#include "elements/base/registration.hpp"
#include "elements/convert/colour_negotiation.hpp"
#include "elements/convert/threaded_converter.hpp"
#include "elements/elements.hpp"

namespace itu {
namespace {

class ItuConvert final : public Filter {
 public:
  static constexpr ElementInfo kInfo{
      "ituconvert", "GstItuConvert", "Exact colour converter", "Filter/Converter/Video/Colorspace",
      "Converts format, depth, range, matrix, primaries, transfer and chroma sampling to the code "
      "values that the ITU-R formulas give"};

  using Filter::Filter;
  static Owned<GstCaps> template_caps(GstPadDirection /*pad*/) { return raw_video_caps(); }
  static PropertyTable<ConvertValues> properties() {
    return PropertyTable<ConvertValues>{}.add_group<ConvertValues>();
  }

  Settings<ConvertValues> settings;

 private:
  Owned<GstCaps> transform_caps(GstPadDirection /*direction*/, GstCaps* caps,
                                GstCaps* /*filter*/) override {
    return in_any_format_and_colour(caps);
  }

  void load_settings() override { values_ = settings.get(); }

  Owned<GstCaps> choose_output(const VideoCaps& in, GstCaps* candidates) override {
    return colour_.choose_output(in, in.resolved_colour(values_.in()).encoding, values_,
                                 candidates);
  }

  Mode configure(const VideoCaps& in, const VideoCaps& out) override {
    return converter_.configure(*this, colour_.settle(*this, in, out, values_), in, out, values_);
  }
  void process(const MappedFrame& in, const MappedFrame& out) override {
    converter_.convert(in, out);
  }
  void stop() override { converter_.stop(); }

  ConvertValues values_;
  ThreadedConverter converter_;
  ColourNegotiation colour_;
};

}  // namespace

bool register_ituconvert(GstPlugin* plugin) { return Registration<ItuConvert>::add_to(plugin); }

}  // namespace itu
