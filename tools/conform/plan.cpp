#include "conform/plan.hpp"

#include <atomic>

#include "common/file_description.hpp"
#include "common/message_fields.hpp"
#include "conform/opening_captions.hpp"
#include "elements/caps/system_caps.hpp"
#include "elements/metas/captions.hpp"
#include "elements/metas/timecode.hpp"
#include "file/read/damage.hpp"
#include "file/write/movie_writer.hpp"

namespace tool {
namespace {

using itu::Nanoseconds;
using itu::Rational;
using itu::file::seconds_text;

struct Sampled {
  Owned<GstBuffer> frame;  // This is null if the window has no frame.
  itu::HdrMetadata hdr;
  Rational speed = 1;
};

enum class Which { first, last };

// Returns one frame of the window, after it has passed through `element`.
Sampled sample_frame(const InputFile& input, const TimeWindow& window, Which which,
                     const std::string& element = "identity name=first",
                     const PropertySettings& settings = {}) {
  Sampled result;
  std::atomic<bool> is_done = false;
  const FileSource::LinkStreams link = [](const FileSource& source) {
    source.link(first_video(source.streams()), source.pipeline().pad("first", "sink").get());
  };
  const FileSource source{input, element + " ! fakesink", link, window};
  source.pipeline().set("first", settings);
  source.pipeline().on_sync_message("ituretime", [&](const GstStructure* fields) {
    const std::vector<std::string> parts = itu::split(string_field(fields, "ratio"), '/');
    if (!is_done) result.speed = {std::stoi(parts.at(0)), std::stoi(parts.at(1))};
  });
  source.pipeline().on_output_buffer("first", [&](GstPad* pad, const Owned<GstBuffer>& frame) {
    if (is_done) return;
    // Only the times and the metas matter.
    result.frame.reset(gst_buffer_copy_region(frame.get(), GST_BUFFER_COPY_METADATA, 0, -1));
    const Owned<GstCaps> caps{gst_pad_get_current_caps(pad)};
    result.hdr = itu::HdrMetadata::of(gst_caps_get_structure(caps.get(), 0));
    is_done = which == Which::first;
  });
  source.pipeline().run({.is_done = [&] { return is_done.load(); }});
  return result;
}

// The times of a file's first video stream.
class PictureTimes {
 public:
  PictureTimes(const InputFile& input, const FileDescription& file, GstSample* first)
      : input_{input},
        rate_{itu::VideoCaps{gst_sample_get_caps(first)}.frame_rate()},
        start_{static_cast<Nanoseconds>(gst_sample_get_buffer(first)->pts)},
        label_{itu::rated_timecode_of(gst_sample_get_buffer(first), rate_)} {
    // The length that a file states may include longer sound, so the last frame is looked for.
    for (Nanoseconds back = itu::kSecond / 4; end_ == 0; back *= 16) {
      const Nanoseconds from = std::max<Nanoseconds>(file.duration - back, 0);
      const Owned<GstBuffer> last = sample_frame(input, {from}, Which::last).frame;
      if (last || from == 0)
        end_ = last ? static_cast<Nanoseconds>(last->pts + last->duration) : start_ + 1;
    }
  }

  [[nodiscard]] Nanoseconds start() const { return start_; }
  [[nodiscard]] Nanoseconds end() const { return end_; }

  // Returns the time of the frame that starts nearest to the point, or end() if that is nearest.
  [[nodiscard]] Nanoseconds frame_time(const ProgrammePoint& point) const {
    const Nanoseconds half_frame =
        rate_ > 0 ? itu::Timeline{2 * rate_}.time_of(1) : itu::kSecond / 1000;
    const Nanoseconds time =
        start_ + (point.label ? time_of(*point.label, point.text) : point.time);
    if (time > end_ + half_frame) {
      throw itu::Error{"{} is outside the video, which {}lasts {}.", point.text,
                       label_ ? itu::formatted("starts at {} and ", label_->label.to_string()) : "",
                       seconds_text(end_ - start_)};
    }
    if (time + half_frame >= end_) return end_;
    const Owned<GstBuffer> frame = sample_frame(input_, {time + half_frame}, Which::first).frame;
    return frame ? static_cast<Nanoseconds>(frame->pts) : end_;
  }

 private:
  // A file without timecode counts from 00:00:00:00.
  [[nodiscard]] Nanoseconds time_of(const itu::Timecode& label, const std::string& text) const {
    const itu::RatedTimecode first =
        label_.value_or(itu::RatedTimecode{{.drop_frame = label.drop_frame}, rate_});
    if (first.rate == 0)
      throw itu::Error{"It has no timecode and no steady frame rate. Give {} in seconds.", text};
    const itu::TimecodeCounter counter{first.rate, first.label.drop_frame};
    const std::optional<itu::FrameNumber> count = counter.count_of(label);
    if (!count)
      throw itu::Error{
          "{} is no label of a timecode that starts at {} and counts {} frames a second.", text,
          first.label.to_string(), counter.labels_per_second()};
    // The programme may run through midnight.
    return itu::Timeline{first.rate}.time_of(
        counter.count_of(counter.label_of(*count - first.count().value_or(0))).value());
  }

  const InputFile& input_;
  Rational rate_;
  Nanoseconds start_;
  Nanoseconds end_ = 0;
  std::optional<itu::RatedTimecode> label_;
};

// Takes the system that the video is in already, whatever its colour.
void take_own_system(Plan& plan, const Request& request, GstCaps* caps) {
  const Owned<GstCaps> retagged = itu::without_fields(caps, {"colorimetry", "chroma-site"});
  const itu::VideoCaps untagged{retagged.get()};
  itu::SystemMatch match = nearest_system(untagged, scan_of(untagged));
  const Owned<GstCaps> tagged{gst_caps_copy(retagged.get())};
  itu::set_caps_field(gst_caps_get_structure(tagged.get(), 0), "colorimetry",
                      colorimetry_field(match.system->colorimetry, match.system->size).c_str());
  match = nearest_system(itu::VideoCaps{tagged.get()}, scan_of(untagged));
  if (!match.differences.empty()) {
    throw itu::Error{
        "It is in no television system, and {} needs one. Give --system with one of these: {}.",
        request.has_lineup ? "--lineup" : itu::formatted("the profile {}", request.profile.nick),
        itu::joined(request.profile.allowed_systems(plan.variant.dynamic_range), ", ")};
  }
  request.profile.check(*match.system, plan.variant.dynamic_range);
  plan.system = match.system;
  plan.variant.aspect = match.variant.aspect;
}

void set_timecode(Plan& plan, itu::Timecode label, const Rational& rate) {
  if (rate == 0)
    throw itu::Error{"Its frame rate is variable, and timecode needs a steady one. Give --system."};
  const itu::TimecodeCounter counter{rate, label.drop_frame};
  const std::optional<itu::FrameNumber> count = counter.count_of(label);
  if (!count || counter.label_of(*count) != label) {
    throw itu::Error{
        "--timecode {} is no label at {} frames a second. The hours count from 0 to 23, and the "
        "frames from 0 to {}. Only "
        "29.97 and 59.94 have drop-frame, which skips the first labels of nine minutes in ten.",
        label.to_string(), itu::rate_text(rate), counter.labels_per_second() - 1};
  }
  plan.timecode = {label, rate};
  plan.changes.push_back(
      itu::formatted("The programme's timecode starts at {}.", label.to_string()));
}

// A line-up must end before its programme starts, so a label at midnight will not do.
void choose_lineup_timecode(Plan& plan) {
  const Rational& rate = plan.system->frame_rate;
  const std::optional<itu::RatedTimecode> own =
      itu::rated_timecode_of(plan.first_frame.get(), rate);
  if (own && (own->label.hours > 0 || own->label.minutes > 0)) {
    plan.timecode = own;
  } else {
    const itu::TimecodeCounter counter{rate, true};
    set_timecode(plan, counter.label_of(counter.count_of({10}).value()), rate);
  }
}

void choose_sounds(Plan& plan, const Request& request, const FileDescription& file) {
  if (!request.keeps_sound || request.profile.file().sound == itu::file::SoundCodec::none) return;
  int channels = 0;
  for (const StreamInfo& stream : file.streams) {
    if (stream.kind != "sound" || stream.program != first_video(file.streams).program) continue;
    plan.sounds.push_back(stream);
    channels += stream.channels;
  }
  std::ranges::for_each(request.tracks ? request.tracks->streams_used(plan.sounds) : plan.sounds,
                        check_decodable);
  if (!request.tracks) itu::file::check_channel_count(request.profile, channels);
}

bool has_captions(const FileDescription& file, GstSample* first) {
  return std::ranges::count(file.streams, "captions", &StreamInfo::kind) > 0 ||
         !itu::captions_of(gst_sample_get_buffer(first)).empty();
}

void plan_edits(Plan& plan, const Request& request, const InputFile& input,
                const FileDescription& file, GstSample* first) {
  const PictureTimes times{input, file, first};
  const Nanoseconds start = request.start ? times.frame_time(*request.start) : times.start();
  const Nanoseconds end = request.end ? times.frame_time(*request.end) : times.end();
  if (start >= end)
    throw itu::Error{
        "There is no frame from --start to --end. --end names the first frame that is left out."};
  if (request.start || request.end) {
    plan.changes.push_back(itu::formatted("The part from {} to {} is kept.",
                                          seconds_text(start - times.start()),
                                          seconds_text(end - times.start())));
  }
  // Otherwise the sound keeps whatever it has before the first picture, or after the last.
  const bool counts_frames = !request.profile.file().has_timestamps;
  if (request.start || request.has_lineup || counts_frames) plan.window.start = start;
  if (request.end) plan.window.end = end;

  if (plan.system != nullptr && (request.retimes || request.has_lineup)) {
    Sampled conformed =
        sample_frame(input, plan.window, Which::first, plan.converter(), request.settings);
    if (!conformed.frame) throw itu::Error{"It has no picture that can be decoded."};
    plan.speed = conformed.speed;
    plan.first_frame = std::move(conformed.frame);
    if (!request.table) plan.hdr = conformed.hdr;
  }
  plan.seconds = Rational{end - start, itu::kSecond} / plan.speed;
  if (request.retimes && plan.speed == 1) {
    plan.changes.emplace_back(
        "The speed stays as it is. --retime acts only between 23.976, 24 and 25 frames/s, and "
        "between rates that differ by 1.001.");
  }
  if (start > times.start() && has_captions(file, first)) {
    OpeningCaptions opening = opening_captions(input, start);
    plan.opening_captions = std::move(opening.triplets);
    std::ranges::move(opening.changes, std::back_inserter(plan.changes));
  }
  choose_sounds(plan, request, file);
  if (request.start || request.end || plan.speed != 1 || request.loudness || request.has_lineup ||
      request.tracks) {
    plan.sound_range = {plan.window.start, {}};
    plan.sound_range->is_end_chosen = request.end.has_value();
    if (request.end || counts_frames) plan.sound_range->length = end - plan.window.start;
  }
  for (const StreamInfo& sound : plan.sounds) {
    const Nanoseconds early = request.start ? 0 : plan.window.start - sound.start;
    if (early > itu::kSecond / 1000)
      plan.changes.push_back(
          itu::formatted("The sound of stream {}: {} before the first picture are cut.",
                         sound.index, seconds_text(early)));
  }
}

}  // namespace

void check_decodable(const StreamInfo& sound) {
  if (sound.is_decodable) return;
  throw itu::Error{
      "Its sound cannot be decoded: this FFmpeg has no decoder for the codec '{}'. Use --no-sound.",
      sound.codec};
}

std::string Plan::converter() const {
  return system != nullptr ? "ituconform name=first " + system_properties(*system, variant)
                           : "ituconvert name=first n-threads=0";
}

bool plan_reads_input(const Request& request) {
  return request.edits() ||
         (request.system == nullptr && (request.needs_system() || request.timecode));
}

Plan make_plan(const Request& request, const InputFile& input) {
  Plan plan;
  plan.system = request.system;
  plan.variant = request.variant;
  Rational rate;
  if (plan_reads_input(request)) {
    const FileDescription file = describe_file(input);
    const auto video = file.videos.find(first_video(file.streams).index);
    if (video == file.videos.end()) throw itu::Error{"It has no picture that can be decoded."};
    GstSample* first = video->second.first_frame.get();
    rate = itu::VideoCaps{gst_sample_get_caps(first)}.frame_rate();
    if (plan.system == nullptr && request.needs_system())
      take_own_system(plan, request, gst_sample_get_caps(first));
    if (request.edits()) plan_edits(plan, request, input, file, first);
  }
  if (request.timecode) {
    set_timecode(plan, *request.timecode, plan.system != nullptr ? plan.system->frame_rate : rate);
  } else if (request.has_lineup) {
    choose_lineup_timecode(plan);
  }
  return plan;
}

}  // namespace tool
