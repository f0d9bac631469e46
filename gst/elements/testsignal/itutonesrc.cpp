// itutonesrc makes line-up tone, channel idents and the sound of the lip-sync signal.
// engine/testsignal/tones.cpp computes the samples.
#include <gst/audio/audio.h>

#include <cmath>

#include "elements/base/registration.hpp"
#include "elements/base/timed_source.hpp"
#include "elements/buffers/mapped_bytes.hpp"
#include "elements/elements.hpp"
#include "elements/settings/enums.hpp"
#include "elements/wrappers/enum_type.hpp"
#include "engine/testsignal/tones.hpp"

namespace itu {
namespace {

constexpr int kSampleRate = 48'000;
// Without a system, each buffer lasts 10 ms.
constexpr int kPlainBufferRate = 100;

struct ToneValues : Pacing {
  Wave wave = Wave::tone;
  double level = -18;
  SystemChoice system = SystemChoice::automatic;
};

GType wave_type() {
  return register_enum(
      "GstItuWave",
      {{Wave::tone, "tone", "1 kHz in every channel"},
       {Wave::ebu_ident, "ebu-ident", "The EBU stereo ident, with one break in the left channel"},
       {Wave::glits, "glits", "GLITS, with one break in the left channel and two in the right"},
       {Wave::blits, "blits", "BLITS, the ident of 5.1"},
       {Wave::sync, "sync", "A pip each second, for itutestsrc pattern=sync"}});
}

Owned<GstCaps> sound_caps(int channels) {
  // BLITS identifies the surround pair, which GStreamer calls rear or side.
  const char* layout = channels == 6 ? ",channel-mask=(bitmask){0x3f,0xc0f}" : "";
  return caps_from_string(
      formatted("audio/"
                "x-raw,format={{S24LE,S24BE,S24_32LE,F32LE,S16LE,S16BE}},rate={},layout="
                "interleaved,channels={}{}",
                kSampleRate, channels > 0 ? std::to_string(channels) : "[1,64]", layout));
}

class ItuToneSrc final : public TimedSource {
 public:
  static constexpr ElementInfo kInfo{
      "itutonesrc", "GstItuToneSrc", "Line-up tone", "Source/Audio",
      "Makes line-up tone, channel idents and the sound of the lip-sync signal"};

  using TimedSource::TimedSource;
  static Owned<GstCaps> template_caps(GstPadDirection /*pad*/) { return sound_caps(0); }

  static PropertyTable<ToneValues> properties() {
    // clang-format off
    return PropertyTable<ToneValues>{}
      .add_enum({"wave", "Wave", "The test signal"}, wave_type(), &ToneValues::wave)
      .add_double({"level", "Level", "The level of the tone, in dBFS"}, {-120, 0}, &ToneValues::level)
      .add_enum({"system", "System", "The system whose frames the buffers follow; with auto, they last 10 ms"},
                system_type(), &ToneValues::system)
      .add_group<Pacing>();
    // clang-format on
  }

  Settings<ToneValues> settings;

 private:
  Pacing pacing() override { return settings.get<Pacing>(); }
  Owned<GstCaps> offered_caps() override { return sound_caps(channels_of(settings.get().wave)); }

  bool load_settings() override {
    const ToneValues old = std::exchange(values_, settings.get());
    const int needed = channels_of(values_.wave);
    return old.system != values_.system || (needed != 0 && needed != info_.channels);
  }

  Owned<GstCaps> negotiate_output(GstCaps* candidates) override;
  void apply_settings() override;
  Owned<GstBuffer> make_frame(const ScheduledFrame& frame) override;
  void stop() override { generator_.reset(); }

  ToneValues values_;
  GstAudioInfo info_{};
  std::optional<ToneGenerator> generator_;
  std::vector<double> samples_;
  std::vector<std::int32_t> codes_;
};

Owned<GstCaps> ItuToneSrc::negotiate_output(GstCaps* candidates) {
  // Our own order of formats puts the most exact first.
  Owned<GstCaps> caps{
      gst_caps_intersect_full(offered_caps().get(), candidates, GST_CAPS_INTERSECT_FIRST)};
  caps.reset(gst_caps_make_writable(gst_caps_truncate(caps.release())));
  GstStructure* fields = gst_caps_get_structure(caps.get(), 0);
  gst_structure_fixate_field_nearest_int(fields, "channels", 2);
  int channels = 0;
  gst_structure_get_int(fields, "channels", &channels);
  if (channels > 2 && !gst_structure_has_field(fields, "channel-mask"))
    gst_structure_set(fields, "channel-mask", GST_TYPE_BITMASK, guint64{0}, nullptr);
  caps.reset(gst_caps_fixate(caps.release()));
  if (!gst_audio_info_from_caps(&info_, caps.get()))
    throw Error{"Downstream's channel-mask does not suit {} channels. Correct it, or leave it out.",
                channels};
  apply_settings();
  return caps;
}

void ItuToneSrc::apply_settings() {
  const System* system = system_of(values_.system);
  const Rational rate = system != nullptr ? system->frame_rate : kPlainBufferRate;
  set_frame_rate(rate);
  generator_.emplace(
      ToneGenerator::Setup{values_.wave, values_.level, kSampleRate, info_.channels, rate});
  if (system == nullptr && values_.wave == Wave::sync)
    inform(
        "The pips are exactly one second apart. For pictures at 23.98, 29.97 or 59.94 frames/s, "
        "set system.");
}

// A frame starts at the sample that is nearest to its time. At 29.97 frames/s that gives buffers of
// 1602, 1601, 1602, 1601 and 1602 samples.
Owned<GstBuffer> ItuToneSrc::make_frame(const ScheduledFrame& frame) {
  const Timeline sample_times{kSampleRate, 0, -frame.epoch_offset};
  const auto sample_at = [&](Nanoseconds time) {
    const FrameNumber nearest = sample_times.frame_at(time + kSecond / kSampleRate / 2);
    return std::max(nearest, sample_times.first_frame_from(0));
  };
  const FrameNumber first = sample_at(frame.time);
  const FrameNumber end = sample_at(frame.time + frame.duration.value());
  samples_.resize((end - first) * info_.channels);
  generator_.value().render(first, samples_);

  const GstAudioFormatInfo& format = *info_.finfo;
  const void* unpacked = samples_.data();
  if (GST_AUDIO_FORMAT_INFO_IS_INTEGER(&format)) {
    // GStreamer's function takes the code at the top of 32 bits.
    const double full_scale = std::ldexp(1, format.depth - 1);
    codes_.resize(samples_.size());
    std::ranges::transform(samples_, codes_.begin(), [&](double sample) {
      return static_cast<std::int32_t>(
          std::ldexp(std::min(std::round(sample * full_scale), full_scale - 1), 32 - format.depth));
    });
    unpacked = codes_.data();
  }
  Owned<GstBuffer> buffer{gst_buffer_new_allocate(nullptr, (end - first) * info_.bpf, nullptr)};
  format.pack_func(&format, GST_AUDIO_PACK_FLAG_NONE, unpacked,
                   MappedBytes{buffer.get(), GST_MAP_WRITE}.bytes().data(),
                   static_cast<int>(samples_.size()));
  buffer->pts = sample_times.time_of(first);
  buffer->duration = sample_times.time_of(end) - buffer->pts;
  buffer->offset = first;
  buffer->offset_end = end;
  return buffer;
}

}  // namespace

bool register_itutonesrc(GstPlugin* plugin) { return Registration<ItuToneSrc>::add_to(plugin); }

}  // namespace itu
