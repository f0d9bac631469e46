// A short first pass finds where the line-up ends, because the loudness must leave that out. One
// pass then decodes the video and all the sound.
#include "qc/check_file.hpp"

#include "common/damage_list.hpp"
#include "common/message_fields.hpp"
#include "common/video_text.hpp"
#include "elements/metas/timecode.hpp"
#include "elements/settings/enums.hpp"
#include "elements/wrappers/pads.hpp"
#include "engine/base/error.hpp"
#include "qc/pictures.hpp"
#include "qc/sound_checks.hpp"
#include "qc/tag_checks.hpp"

namespace tool {
namespace {

namespace qc = itu::qc;
using itu::Nanoseconds;

Nanoseconds in_nanoseconds(double seconds) { return std::llround(seconds * itu::kSecond); }

ReportedPassage passage_in(const GstStructure* fields) {
  return {number_field(fields, "start"), number_field(fields, "end"),
          string_field(fields, "start-timecode"), string_field(fields, "end-timecode")};
}

Nanoseconds find_programme_start(const InputFile& input, const qc::Rules& rules) {
  const FileSource::LinkStreams link = [](const FileSource& source) {
    source.link(first_video(source.streams()), source.pipeline().pad("qc", "sink").get());
  };
  const FileSource source{input, "ituqc name=qc n-threads=0 ! fakesink", link};
  source.pipeline().set("qc", "rules", rules.text());
  std::optional<Nanoseconds> start;
  const auto on_message = [&](const GstStructure* fields) {
    if (gst_structure_has_name(fields, "ituqc-programme"))
      start = in_nanoseconds(number_field(fields, "start"));
  };
  source.pipeline().run(
      {.on_element_message = on_message, .is_done = [&] { return start.has_value(); }});
  return start.value_or(0);
}

// Each point has its time, and the mean. With `has_extremes`, the lowest and the highest follow.
Graph graph_of(const Trace& trace, bool has_extremes) {
  const auto rounded = [](double value, double steps) { return std::round(value * steps) / steps; };
  Graph graph;
  for (const Trace::Point& point : trace.points()) {
    graph.push_back({rounded(point.seconds, 1000), rounded(point.sum / point.count, 10)});
    if (has_extremes)
      graph.back().insert(graph.back().end(), {rounded(point.low, 1), rounded(point.high, 1)});
  }
  return graph;
}

class FileCheck {
 public:
  FileCheck(const QcRequest& request, const InputFile& input, const FileDescription& file,
            FileProgress& progress)
      : request_{request},
        input_{input},
        file_{file},
        progress_{progress},
        video_{main_video(file)},
        sound_{request.rules, video_ != nullptr ? find_programme_start(input, request.rules) : 0},
        strip_{file.duration},
        report_{input.location().location} {}

  FileReport run();

 private:
  // Returns null for a file of sound alone.
  static const VideoDescription* main_video(const FileDescription& file);

  void describe();
  void link(const FileSource& source);
  void on_message(const GstStructure* fields);
  void add(const qc::Finding& finding, qc::Severity severity);
  void add(std::optional<qc::Finding> finding, qc::Severity severity, Nanoseconds start,
           Nanoseconds end);
  void add_file_findings();
  void add_sound_results();
  [[nodiscard]] std::string command_for(qc::Cure cure) const;
  [[nodiscard]] std::string timecode_at(Nanoseconds time) const;

  const QcRequest& request_;
  const InputFile& input_;
  const FileDescription& file_;
  FileProgress& progress_;
  const VideoDescription* video_;
  SoundChecks sound_;
  ThumbnailStrip strip_;
  FileReport report_;
  DamageList damage_;
  Trace levels_;
  std::vector<std::string> contradictions_;
  // Each key is the time from which the video has those caps.
  std::map<Nanoseconds, Owned<GstCaps>> formats_;
  std::atomic<Nanoseconds> video_end_ = 0;
};

const VideoDescription* FileCheck::main_video(const FileDescription& file) {
  if (std::ranges::count(file.streams, "video", &StreamInfo::kind) == 0) {
    if (std::ranges::count(file.streams, "sound", &StreamInfo::kind) > 0) return nullptr;
    throw itu::Error{"It has neither video nor sound."};
  }
  const auto found = file.videos.find(first_video(file.streams).index);
  if (found == file.videos.end()) throw itu::Error{"It has no picture that can be decoded."};
  return &found->second;
}

void FileCheck::describe() {
  report_.container = file_.format;
  if (video_ == nullptr) return;
  const itu::VideoCaps caps{gst_sample_get_caps(video_->first_frame.get())};
  report_.video = itu::formatted("{}, {}, {}", first_video(file_.streams).codec, video_->summary,
                                 scan_text(caps));
  if (video_->differences.empty()) report_.system = video_->nearest_system;
}

void FileCheck::link(const FileSource& source) {
  const StreamInfo* video = video_ != nullptr ? &first_video(source.streams()) : nullptr;
  std::vector<StreamInfo> sounds;
  for (const StreamInfo& stream : source.streams()) {
    if (stream.kind == "sound" && (video == nullptr || stream.program == video->program)) {
      if (!stream.is_decodable)
        throw itu::Error{"Its sound cannot be decoded: this FFmpeg has no decoder for '{}'.",
                         stream.codec};
      report_.sound.push_back(sound_text(stream));
      if (stream.channels > 0 && stream.sample_rate > 0) {
        sounds.push_back(stream);
        continue;
      }
    }
    if (&stream != video && !stream.pad.empty())
      report_.notes.push_back(itu::formatted("Stream {} ({}, {}) is not checked.", stream.index,
                                             stream.kind, stream.codec));
  }
  sound_.link(source, sounds);
  if (video == nullptr) return;
  source.pipeline().on_buffer(source.pad(*video).get(), [this](GstPad* pad,
                                                               const Owned<GstBuffer>& frame) {
    Owned<GstCaps> caps{gst_pad_get_current_caps(pad)};
    if (formats_.empty() || !gst_caps_is_equal(formats_.rbegin()->second.get(), caps.get()))
      formats_[static_cast<Nanoseconds>(frame->pts)] = std::move(caps);
    strip_.add(pad, frame.get());
    video_end_ = static_cast<Nanoseconds>(frame->pts + frame->duration);
    ++progress_.frames;
    if (file_.duration > 0)
      progress_.done = std::min(qc::in_seconds(video_end_) / qc::in_seconds(file_.duration), 0.99);
  });
  source.link(*video, source.pipeline().pad("first", "sink").get());
}

void FileCheck::on_message(const GstStructure* fields) {
  if (gst_structure_has_name(fields, "ituqc-level")) {
    levels_.add(qc::in_seconds(time_field(fields, "running-time")), number_field(fields, "low"),
                number_field(fields, "mean"), number_field(fields, "high"));
  } else if (gst_structure_has_name(fields, "ituqc")) {
    report_.findings.push_back(
        {passage_in(fields), string_field(fields, "check"), string_field(fields, "severity"),
         number_field(fields, "size"), string_field(fields, "unit"),
         string_field(fields, "message"),
         command_for({string_field(fields, "cure-options"), string_field(fields, "cure-system")})});
  } else if (gst_structure_has_name(fields, "ituqc-lineup")) {
    report_.lineup.push_back({passage_in(fields), string_field(fields, "part")});
  } else if (gst_structure_has_name(fields, "itufilesrc-damage")) {
    damage_.add(fields, file_.streams);
  }
}

// A cure must also keep the file in the form that was asked for, and HDR in HDR.
std::string FileCheck::command_for(qc::Cure cure) const {
  if (!cure.exists() || video_ == nullptr) return "";
  const itu::VideoCaps video{gst_sample_get_caps(video_->first_frame.get())};
  const itu::DynamicRange range = request_.system != nullptr
                                      ? request_.variant.dynamic_range
                                      : dynamic_range_of(video.tags().colorimetry.transfer);
  if (request_.system != nullptr) cure.system = request_.system->nick;
  const auto add_option = [&](std::string_view name, std::string_view value) {
    if (!cure.options.starts_with(name))
      cure.options += itu::formatted("{}{} {}", cure.options.empty() ? "" : " ", name, value);
  };
  if (request_.variant.aspect != itu::Aspect::wide)
    add_option("--aspect", nick_of(request_.variant.aspect));
  if (request_.profile != nullptr &&
      (cure.system.empty() ||
       std::ranges::count(request_.profile->allowed_systems(range), cure.system) > 0))
    add_option("--profile", request_.profile->nick);
  if (range != itu::DynamicRange::sdr) add_option("--dynamic-range", nick_of(range));
  return cure.command(report_.file);
}

// This counts on from the first frame's timecode, as ituqc does if the file has none.
std::string FileCheck::timecode_at(Nanoseconds time) const {
  itu::RatedTimecode first{{.drop_frame = true}, 25};
  Nanoseconds origin = 0;
  if (video_ != nullptr) {
    GstBuffer* frame = gst_sample_get_buffer(video_->first_frame.get());
    const itu::Rational rate =
        itu::VideoCaps{gst_sample_get_caps(video_->first_frame.get())}.frame_rate();
    if (rate > 0) first.rate = rate;
    if (const std::optional<itu::RatedTimecode> own = itu::rated_timecode_of(frame, rate)) {
      first = *own;
      origin = static_cast<Nanoseconds>(frame->pts);
    }
  }
  const itu::FrameNumber frames =
      itu::Timeline{first.rate}.frame_at(std::max<Nanoseconds>(time - origin, 0));
  return itu::TimecodeCounter{first.rate, first.label.drop_frame}
      .label_of(first.count().value_or(0) + frames)
      .to_string();
}

void FileCheck::add(const qc::Finding& finding, qc::Severity severity) {
  if (severity == qc::Severity::off) return;
  const Nanoseconds start = finding.passage.first.start;
  const Nanoseconds end = finding.passage.last.end;
  constexpr Nanoseconds kRounding = itu::kSecond / 1000;
  report_.findings.push_back(
      {{qc::in_seconds(start), qc::in_seconds(end), timecode_at(start + kRounding),
        timecode_at(std::max(start + kRounding, end - kRounding))},
       std::string{name_of(finding.check)},
       std::string{name_of(severity)},
       std::round(finding.size * 1000) / 1000,
       finding.unit,
       finding.message,
       command_for(finding.cure)});
}

void FileCheck::add(std::optional<qc::Finding> finding, qc::Severity severity, Nanoseconds start,
                    Nanoseconds end) {
  if (!finding) return;
  finding->passage = {{start, start}, {end, end}};
  add(*finding, severity);
}

void FileCheck::add_file_findings() {
  const qc::Rules& rules = request_.rules;
  const Nanoseconds end = in_nanoseconds(report_.duration);
  for (const DamageList::Place& place : damage_.places())
    add(qc::Finding{qc::Check::damage, qc::in_seconds(place.end - place.start), "s",
                    itu::formatted("The {} is damaged: {}", place.part, place.description)},
        rules.severity(qc::Check::damage), place.start, place.end);
  const qc::Severity severity = rules.severity(qc::Check::system);
  const qc::Severity tags_severity = severity == qc::Severity::off ? severity : rules.tags_severity;
  for (const std::string& text : contradictions_)
    add(qc::Finding{qc::Check::system, 1, "tags", text}, tags_severity, 0, end);
  if (video_ == nullptr) {
    if (request_.system != nullptr || request_.profile != nullptr)
      add(qc::Finding{qc::Check::system, 1, "differences", "The file has no video."}, severity, 0,
          end);
    return;
  }
  add(check_colour_tags(request_, *video_), tags_severity, 0, end);
  add(check_profile(request_, file_), severity, 0, end);
  for (auto format = formats_.begin(); format != formats_.end(); ++format) {
    const auto next = std::next(format);
    add(check_system(request_, itu::VideoCaps{format->second.get()}), severity, format->first,
        next != formats_.end() ? next->first : video_end_.load());
  }
}

void FileCheck::add_sound_results() {
  for (const qc::Finding& finding : sound_.finish()) add(finding, finding.severity);
  const std::optional<LoudnessReading> reading = sound_.main_reading();
  if (!reading) return;
  for (const auto& [name, value] : {std::pair{"integrated", reading->integrated},
                                    {"range", reading->range},
                                    {"max-short-term", reading->most_short_term},
                                    {"max-momentary", reading->most_momentary},
                                    {"true-peak", reading->true_peak},
                                    {"target", request_.rules.loudness_target}}) {
    if (std::isfinite(value)) report_.loudness[name] = std::round(value * 100) / 100;
  }
  report_.loudness_graph = graph_of(reading->short_term, false);
  for (ReportedLineup& part : report_.lineup) {
    const double level = sound_.tone_level(part.start, part.end);
    if (part.part == "bars" && level > request_.rules.silence_level)
      part.note = itu::formatted("with tone at {:.1f} dBFS", level);
  }
  if (video_ == nullptr) return;
  const auto video_start =
      static_cast<Nanoseconds>(gst_sample_get_buffer(video_->first_frame.get())->pts);
  // Broadcast streams often start their sound a little later, and that is no fault.
  if (const double late = qc::in_seconds(sound_.main_start() - video_start);
      report_.lineup.empty() && late >= request_.rules.silence_seconds)
    add(qc::Finding{qc::Check::silence, late, "s",
                    itu::formatted("The sound starts {:.1f} s after the picture.", late)},
        request_.rules.severity(qc::Check::silence), video_start, sound_.main_start());
  const auto [first, last] = std::minmax({sound_.main_end().value(), video_end_.load()});
  const double difference = qc::in_seconds(last - first);
  if (difference <= request_.rules.timing_difference) return;
  add(qc::Finding{qc::Check::timing, difference, "s",
                  itu::formatted("The sound ends {:.2f} s {} the picture.", difference,
                                 last == video_end_ ? "before" : "after")},
      request_.rules.severity(qc::Check::timing), first, last);
}

FileReport FileCheck::run() {
  describe();
  // The queue lets one core decode while another checks.
  const FileSource source{input_,
                          video_ == nullptr
                              ? ""
                              : "queue name=first max-size-bytes=0 max-size-time=0 "
                                "max-size-buffers=4 ! ituqc name=qc post-levels=true ! fakesink",
                          [this](const FileSource& ready) { link(ready); }};
  if (video_ != nullptr) source.pipeline().set("qc", "rules", request_.rules.text());
  const auto on_note = [&](GstMessage* message, const std::string& text) {
    if (message->type == GST_MESSAGE_WARNING && !is_damage_warning(text))
      contradictions_.push_back(text);
  };
  source.pipeline().run({on_note, std::bind_front(&FileCheck::on_message, this)});

  add_sound_results();
  report_.duration = qc::in_seconds(std::max(video_end_.load(), sound_.main_end().value_or(0)));
  add_file_findings();
  std::ranges::stable_sort(report_.findings, {}, &ReportedFinding::start);
  report_.verdict = std::ranges::any_of(report_.findings, &ReportedFinding::is_failure)
                        ? Verdict::fail
                    : report_.findings.empty() ? Verdict::pass
                                               : Verdict::warn;
  report_.level_graph = graph_of(levels_, true);
  report_.thumbnails = strip_.thumbnails();
  if (video_ != nullptr) add_finding_pictures(input_, report_);
  return std::move(report_);
}

}  // namespace

FileReport check_file(const QcRequest& request, const InputFile& input, const FileDescription& file,
                      FileProgress& progress) {
  return FileCheck{request, input, file, progress}.run();
}

}  // namespace tool
