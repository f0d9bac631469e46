// iturasterenc makes the whole digital raster of each frame, with its timecode and captions.
#include <utility>

#include "elements/base/registration.hpp"
#include "elements/elements.hpp"
#include "elements/metas/captions.hpp"
#include "elements/metas/timecode.hpp"
#include "elements/sdi/signal_encoder.hpp"
#include "engine/sdi/raster/encoder.hpp"

namespace itu {
namespace {

class ItuRasterEnc final : public SignalEncoder {
 public:
  static constexpr ElementInfo kInfo{
      "iturasterenc", "GstItuRasterEnc", "Digital raster encoder", "Codec/Encoder/Video",
      "Makes a system's whole raster, with timing references, line numbers, CRCs and packets"};

  using SignalEncoder::SignalEncoder;

  static PropertyTable<SystemSettings> properties() {
    return PropertyTable<SystemSettings>{}.add_group<SystemSettings>(kSystemBlurb);
  }

  static Owned<GstCaps> template_caps(GstPadDirection direction) {
    return direction == GST_PAD_SINK ? plain_row_caps() : raster_caps(nullptr);
  }

  Settings<SystemSettings> settings;

 private:
  static Owned<GstCaps> raster_caps(const System* system) {
    return signal_caps(kRasterType, system, caps_list_field("packing", kRasterPackings));
  }

  SystemSettings system_settings() override { return settings.get(); }
  Owned<GstCaps> output_caps(const System* system) override { return raster_caps(system); }

  // The encoder is kept unless the raster changes, because a CRC continues from the frame before.
  std::size_t configure_signal(const System& system, SystemVariant variant, GstCaps* out) override {
    const auto packing =
        static_cast<RasterPacking>(index_of_field_value(out, "packing", kRasterPackings).value());
    const std::tuple format{&system, variant, packing};
    if (std::exchange(format_, format) != format) encoder_.emplace(system, variant, packing);
    return encoder_.value().frame_bytes();
  }

  void stop() override {
    format_ = {};
    encoder_.reset();
    packer_ = {};
    SignalEncoder::stop();
  }

  AncillaryData ancillary_data_of(GstBuffer* frame) {
    const Rational rate = input().frame_rate();
    AncillaryData ancillary{timecode_of(frame), {}};
    if (const auto& label = ancillary.timecode;
        label && !TimecodeCounter{rate, label->drop_frame}.count_of(*label)) {
      warn("Some timecode does not exist at this frame rate, and is left out. Check its source.");
      ancillary.timecode.reset();
    }
    for (const CaptionPacket& captions : captions_of(frame)) {
      if (!packer_.pack(captions, rate, ancillary.captions))
        warn(
            "Some caption data is malformed, and is left out. Check the caption type at the "
            "source.");
    }
    return ancillary;
  }

  void encode(GstBuffer* frame, const RowReader& picture, std::span<std::byte> out) override {
    const RasterEncoder::Outcome outcome =
        encoder_.value().encode(picture, ancillary_data_of(frame), out);
    if (outcome.clipped_reserved_codes)
      inform("Some samples have codes that are reserved for timing, and are clipped to 4-1019.");
    if (outcome.dropped_captions)
      warn("A frame has more captions than its blanking holds, and some are left out. Send fewer.");
  }

  std::tuple<const System*, SystemVariant, RasterPacking> format_{};
  std::optional<RasterEncoder> encoder_;
  CaptionPacker packer_;
};

}  // namespace

bool register_iturasterenc(GstPlugin* plugin) { return Registration<ItuRasterEnc>::add_to(plugin); }

}  // namespace itu
