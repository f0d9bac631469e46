#include "sound/decode.hpp"

#include <deque>

#include "common/message_fields.hpp"
#include "elements/buffers/mapped_bytes.hpp"
#include "elements/wrappers/pads.hpp"
#include "file/write/sound_track.hpp"

namespace tool {
namespace {

// Stores the part of one stream that lies in the range.
class StreamStore {
 public:
  StreamStore(const itu::file::Profile& profile, const SoundRange& range, fs::path folder)
      : track_{profile}, range_{range}, folder_{std::move(folder)} {}

  void set_caps(GstCaps* caps) {
    GstAudioInfo info;
    gst_audio_info_from_caps(&info, caps);
    track_.set_input(info);
  }

  void add(GstBuffer* buffer) {
    track_.add(itu::MappedBytes{buffer, GST_MAP_READ}.bytes(),
               static_cast<itu::Nanoseconds>(buffer->pts));
    store_waiting();
  }

  // The result is empty if the stream had no samples.
  std::optional<DecodedStream> finish() {
    track_.finish();
    store_waiting();
    if (!sound_) return std::nullopt;
    if (range_.length) {
      const SampleCount length = samples_in(*range_.length);
      if (!range_.is_end_chosen) excess_ = sound_->length() - length;
      sound_->set_length(length);
    }
    return DecodedStream{track_.format().value(), *std::move(sound_)};
  }

  [[nodiscard]] std::vector<std::string> changes() const {
    std::vector<std::string> changes = track_.changes();
    if (excess_ > 0)
      changes.push_back(itu::formatted(
          "{} ms after the last picture cut",
          static_cast<long>(itu::Rational{1000 * excess_, track_.format().value().rate}.ceil())));
    return changes;
  }

 private:
  [[nodiscard]] SampleCount samples_in(const itu::Rational& time) const {
    return static_cast<SampleCount>((time * track_.format().value().rate / itu::kSecond).round());
  }

  void store_waiting() {
    while (const std::optional<itu::file::PcmChunk> chunk = track_.take(INT64_MAX)) {
      const int channels = track_.format().value().channels();
      if (!sound_) sound_.emplace(folder_, track_.format()->rate, channels);
      const SampleCount first = chunk->first + samples_in(track_.start().value() - range_.start);
      const SampleCount early = std::clamp<SampleCount>(-first, 0, chunk->count);
      if (first > sound_->length()) sound_->set_length(first);
      sound_->append(
          std::vector<float>(chunk->samples.begin() + early * channels, chunk->samples.end()));
    }
  }

  itu::file::SoundTrack track_;
  SoundRange range_;
  fs::path folder_;
  std::optional<SoundFile> sound_;
  SampleCount excess_ = 0;
};

}  // namespace

DecodedSound decode_sound(const InputFile& input, const std::vector<StreamInfo>& sounds,
                          const SoundRange& range, const itu::file::Profile& profile,
                          const fs::path& folder, Console& console) {
  DecodedSound result;
  if (sounds.empty()) return result;
  std::deque<StreamStore> stores;
  const FileSource::LinkStreams link = [&](const FileSource& source) {
    for (const StreamInfo& stream : sounds) {
      StreamStore& store = stores.emplace_back(profile, range, folder);
      const Owned<GstPad> pad = source.pad(stream);
      source.pipeline().on_event(pad.get(), [&store](GstEvent* event) {
        if (GstCaps* caps = itu::caps_of(event)) store.set_caps(caps);
      });
      source.pipeline().on_buffer(
          pad.get(),
          [&store](GstPad* /*pad*/, const Owned<GstBuffer>& buffer) { store.add(buffer.get()); });
      source.link(stream, source.pipeline().add_fakesink());
    }
  };
  // Decoding starts at the file's start, because many containers round the times of later packets.
  // It goes on a little after the end, to fill the filter of a resampler.
  TimeWindow window;
  if (range.length && range.is_end_chosen)
    window.end =
        static_cast<itu::Nanoseconds>((range.start + *range.length).ceil()) + itu::kSecond / 10;
  const FileSource source{input, "", link, window};
  const auto on_message = [&](const GstStructure* fields) {
    // The pass over the video finds all other damage.
    if (gst_structure_has_name(fields, "itufilesrc-damage") &&
        std::ranges::count(sounds, int_field(fields, "stream"), &StreamInfo::index) > 0 &&
        time_field(fields, "time") + time_field(fields, "duration") >= range.start)
      result.damage.add(fields, "sound");
  };
  const auto on_note = [&](GstMessage* /*message*/, const std::string& text) {
    if (!is_damage_warning(text)) console.print_once("Note: " + text);
  };
  const auto on_tick = [&] {
    gint64 position = 0;
    gint64 duration = 0;
    const Owned<GstElement> in = source.pipeline().element("in");
    if (gst_element_query_position(in.get(), GST_FORMAT_TIME, &position) &&
        gst_element_query_duration(in.get(), GST_FORMAT_TIME, &duration))
      console.minor_progress("Reading the sound",
                             std::min(static_cast<double>(position) /
                                          static_cast<double>(window.end.value_or(duration) + 1),
                                      0.99));
  };
  source.pipeline().run({on_note, on_message, on_tick});

  for (std::size_t i = 0; i < stores.size(); ++i) {
    std::optional<DecodedStream> stream = stores[i].finish();
    std::vector<std::string> changes =
        stream ? stores[i].changes() : std::vector<std::string>{"it is empty"};
    // The files hold single-precision samples.
    if (stream && stream->format.bytes > 3) {
      changes.emplace_back("reduced from 32 to 24 bits");
      stream->format.bytes = 3;
    }
    if (!changes.empty())
      result.changes.push_back(itu::formatted("The sound of stream {}: {}.", sounds[i].index,
                                              itu::joined(changes, "; ")));
    if (stream) result.streams.emplace(sounds[i].index, *std::move(stream));
  }
  return result;
}

}  // namespace tool
