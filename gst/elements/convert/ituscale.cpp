// ituscale changes the size, and does the work of ituconvert in the same pass. engine/scale/
// filters the pixels.
#include "elements/base/registration.hpp"
#include "elements/caps/size_choice.hpp"
#include "elements/convert/colour_negotiation.hpp"
#include "elements/convert/threaded_converter.hpp"
#include "elements/elements.hpp"
#include "elements/metas/geometry.hpp"
#include "elements/metas/metas.hpp"
#include "elements/settings/scale_settings.hpp"

namespace itu {
namespace {

struct ScaleValues : ConvertValues, ScaleSettings {};

class ItuScale final : public Filter {
 public:
  static constexpr ElementInfo kInfo{
      "ituscale", "GstItuScale", "Exact scaler and colour converter",
      "Filter/Converter/Video/Scaler/Colorspace",
      "Changes size, format and colour in one pass, with one rounding"};

  using Filter::Filter;
  static Owned<GstCaps> template_caps(GstPadDirection /*pad*/) { return raw_video_caps(); }
  static PropertyTable<ScaleValues> properties() {
    return PropertyTable<ScaleValues>{}.add_group<ScaleSettings>().add_group<ConvertValues>();
  }

  Settings<ScaleValues> settings;

 private:
  Owned<GstCaps> transform_caps(GstPadDirection direction, GstCaps* caps, GstCaps* filter) override;
  [[nodiscard]] std::string_view limitation() const override {
    return "This element changes neither rate nor scan: use ituconform.";
  }
  void load_settings() override { values_ = settings.get(); }
  Owned<GstCaps> choose_output(const VideoCaps& in, GstCaps* candidates) override;

  Mode configure(const VideoCaps& in, const VideoCaps& out) override {
    conversion_ = colour_.settle(*this, in, out, values_);
    const Mode mode = plan(in, {0, 0, in.frame_size()}, out);
    passes_through_ = mode == Mode::pass_through;
    // A crop meta may ask for scaling at any buffer, and that cannot be done in place.
    return passes_through_ ? mode : Mode::process;
  }

  Mode plan(const VideoCaps& in, const Rect& kept, const VideoCaps& out) {
    framing_ = values_.framing(in, kept, out);
    return converter_.configure(*this, conversion_.value(), in, out, values_,
                                scaling_of(framing_, values_.method));
  }

  void handle_buffer(Owned<GstBuffer>& buffer) override;
  [[nodiscard]] Rect kept_part(GstBuffer* buffer);

  void process(const MappedFrame& in, const MappedFrame& out) override {
    converter_.convert(in, out);
    remove_metas(out.buffer(), GST_VIDEO_CROP_META_API_TYPE);
    move_metas(out.buffer(), framing_, input(), output());
  }

  void stop() override {
    converter_.stop();
    pool_.clear();
  }

  ScaleValues values_;
  ColourNegotiation colour_;
  std::optional<Conversion> conversion_;
  Framing framing_;
  ThreadedConverter converter_;
  bool passes_through_ = false;
  AlignedBufferPool pool_;  // It serves cropped buffers while the caps need no work.
};

Owned<GstCaps> ItuScale::transform_caps(GstPadDirection /*direction*/, GstCaps* caps,
                                        GstCaps* /*filter*/) {
  const Owned<GstCaps> any_colour = in_any_format_and_colour(caps);
  Owned<GstCaps> any_size =
      without_fields(any_colour.get(), {"width", "height", "pixel-aspect-ratio"}, true);
  // The same size comes first, so that a source which can make any size makes the one that is
  // needed.
  return Owned<GstCaps>{gst_caps_merge(gst_caps_ref(any_colour.get()), any_size.release())};
}

Owned<GstCaps> ItuScale::choose_output(const VideoCaps& in, GstCaps* candidates) {
  const Owned<GstCaps> first{gst_caps_copy_nth(candidates, 0)};
  GstStructure* fields = gst_caps_get_structure(first.get(), 0);
  choose_size(in, fields);
  // The colour is chosen among all candidates of that size, for an input that already has it.
  const Owned<GstCaps> resized{gst_caps_copy(in.caps())};
  const Owned<GstCaps> size{gst_caps_new_empty_simple("video/x-raw")};
  gst_caps_set_features(size.get(), 0, gst_caps_features_new_any());
  gst_structure_remove_field(gst_caps_get_structure(resized.get(), 0), "pixel-aspect-ratio");
  for (const char* name : {"width", "height", "pixel-aspect-ratio"}) {
    const GValue* value = gst_structure_get_value(fields, name);
    if (value == nullptr) continue;
    gst_caps_set_value(resized.get(), name, value);
    gst_caps_set_value(size.get(), name, value);
  }
  const Owned<GstCaps> sized{
      gst_caps_intersect_full(candidates, size.get(), GST_CAPS_INTERSECT_FIRST)};
  return colour_.choose_output(VideoCaps{resized.get()}, in.resolved_colour(values_.in()).encoding,
                               values_, sized.get());
}

// If the caps already have the size of the crop, MappedFrame applies it instead.
Rect ItuScale::kept_part(GstBuffer* buffer) {
  const Rect whole{0, 0, input().frame_size()};
  const GstVideoCropMeta* crop = gst_buffer_get_video_crop_meta(buffer);
  if (crop == nullptr || applied_crop(buffer, input().info()) != nullptr ||
      !input().is_in_system_memory())
    return whole;
  const auto bounded = [](guint value) {
    return static_cast<int>(std::min<guint>(value, kMaxDimension));
  };
  const Rect asked{
      bounded(crop->x), bounded(crop->y), {bounded(crop->width), bounded(crop->height)}};
  if (asked.size.width > 0 && asked.size.height > 0 && intersection(asked, whole) == asked)
    return asked;
  warn(
      "A crop meta does not lie inside the {}x{} picture, and is ignored. Correct it at its "
      "source.",
      whole.size.width, whole.size.height);
  return whole;
}

void ItuScale::handle_buffer(Owned<GstBuffer>& buffer) {
  const Rect kept = kept_part(buffer.get());
  if (kept != framing_.kept) plan(input(), kept, output());
  if (!passes_through_ || framing_.changes_nothing()) return;
  Owned<GstBuffer> scaled = pool_.take(output().info().size);
  copy_buffer_metadata(buffer.get(), scaled.get());
  {
    const MappedFrame target{scaled.get(), output().info(), GST_MAP_WRITE};
    process(map_input(buffer.get()), target);
    target.fill_spare_chroma_row();
  }
  buffer = std::move(scaled);
}

}  // namespace

bool register_ituscale(GstPlugin* plugin) { return Registration<ItuScale>::add_to(plugin); }

}  // namespace itu
