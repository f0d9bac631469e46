// ituanalogenc makes the sampled analogue waveform of each frame, with its sync.
#include "elements/base/registration.hpp"
#include "elements/elements.hpp"
#include "elements/sdi/signal_encoder.hpp"
#include "engine/sdi/analogue/encoder.hpp"

namespace itu {
namespace {

struct AnalogueValues : SystemSettings {
  unsigned oversample = 1;
  SyncOn sync_on = SyncOn::all;
};

class ItuAnalogEnc final : public SignalEncoder {
 public:
  static constexpr ElementInfo kInfo{
      "ituanalogenc", "GstItuAnalogEnc", "Analogue waveform encoder", "Codec/Encoder/Video",
      "Makes the samples of a system's analogue components, with blanking and sync"};

  using SignalEncoder::SignalEncoder;

  static PropertyTable<AnalogueValues> properties() {
    // clang-format off
    return PropertyTable<AnalogueValues>{}
      .add_group<SystemSettings>(kSystemBlurb)
      .add_uint({"oversample", "Oversampling", "Samples of the waveform for each luma sample"},
                {1, AnalogueFormat::kMaxOversampling}, &AnalogueValues::oversample)
      .add_enum({"sync-on", "Sync on", "The components that carry sync"}, sync_on_type(), &AnalogueValues::sync_on);
    // clang-format on
  }

  static Owned<GstCaps> template_caps(GstPadDirection direction) {
    return direction == GST_PAD_SINK ? plain_row_caps() : analogue_caps(nullptr, 1);
  }

  Settings<AnalogueValues> settings;

 private:
  static constexpr const char* kSamplesField = "samples-per-frame";

  static Owned<GstCaps> analogue_caps(const System* system, unsigned oversample) {
    const std::string samples = system == nullptr
                                    ? "[1,2147483647]"
                                    : std::to_string(system->sampling.total_samples *
                                                     system->sampling.total_lines * oversample);
    return signal_caps(
        kAnalogueType, system,
        formatted(",{}={}{}{}", kSamplesField, samples, caps_list_field("format", kSampleFormats),
                  caps_list_field("components", kAnalogueComponents)));
  }

  SystemSettings system_settings() override { return settings.get(); }
  Owned<GstCaps> output_caps(const System* system) override {
    return analogue_caps(system, settings.get().oversample);
  }

  std::size_t configure_signal(const System& system, SystemVariant variant, GstCaps* out) override {
    // The oversampling is read from the caps, because the property may have changed since.
    int samples = 0;
    gst_structure_get_int(gst_caps_get_structure(out, 0), kSamplesField, &samples);
    const AnalogueFormat format{
        static_cast<SampleFormat>(index_of_field_value(out, "format", kSampleFormats).value()),
        static_cast<AnalogueComponents>(
            index_of_field_value(out, "components", kAnalogueComponents).value()),
        settings.get().sync_on,
        samples / (system.sampling.total_samples * system.sampling.total_lines),
        variant.dynamic_range};
    return encoder_.emplace(system, format).frame_bytes();
  }

  void encode(GstBuffer* /*frame*/, const RowReader& picture, std::span<std::byte> out) override {
    encoder_.value().draw(picture, out);
  }

  std::optional<AnalogueEncoder> encoder_;
};

}  // namespace

bool register_ituanalogenc(GstPlugin* plugin) { return Registration<ItuAnalogEnc>::add_to(plugin); }

}  // namespace itu
