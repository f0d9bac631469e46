#include "conform/lineup.hpp"

#include <array>
#include <map>
#include "elements/caps/system_caps.hpp"
#include "elements/settings/enums.hpp"

namespace tool {
namespace {

struct Part {
  const char* name;
  const char* pattern;
  int seconds;
};

constexpr std::array kParts{Part{"bars", "bars100", 20}, Part{"slate", "slate", 7},
                            Part{"black", "black", 3}};

// Returns text such as "1-2 stereo (eng), 3 mono", which numbers the channels.
std::string tracks_text(const ProgrammeSound& sound) {
  std::map<int, const Mix::Track*> tracks;
  for (const Mix& mix : sound.mixes) {
    for (const Mix::Track& track : mix.tracks) tracks[track.number] = &track;
  }
  struct Run {
    int first;
    int last;
    std::string name;
  };
  std::vector<Run> runs;
  for (const auto& [number, track] : tracks) {
    std::array<char, 64> layout{};
    av_channel_layout_describe(&track->format.layout, layout.data(), layout.size());
    const std::string name = (track->format.channels() == 1 ? "mono" : layout.data()) +
                             (track->language.empty() ? "" : " (" + track->language + ")");
    const int first = runs.empty() ? 1 : runs.back().last + 1;
    if (runs.empty() || track->format.channels() > 1 || runs.back().name != name)
      runs.push_back({first, 0, name});
    runs.back().last = first + track->format.channels() - 1;
  }
  std::vector<std::string> parts;
  parts.reserve(runs.size());
  for (const auto& [first, last, name] : runs)
    parts.push_back(first == last ? itu::formatted("{} {}", first, name)
                                  : itu::formatted("{}-{} {}", first, last, name));
  return parts.empty() ? "none" : itu::joined(parts, ", ");
}

}  // namespace

Lineup::Lineup(const Request& request, const Plan& plan, const ProgrammeSound& sound)
    : plan_{plan},
      counter_{plan.system->frame_rate, plan.timecode.value().label.drop_frame},
      tone_level_{request.loudness ? request.loudness->tone_level : LoudnessTarget{}.tone_level},
      slate_{itu::formatted("{}{}System: {} {}\nStart: {}\nLength: {}\nTracks: {}", request.slate,
                            request.slate.empty() ? "" : "\n\n",
                            name_of(*plan.system, plan.variant.dynamic_range),
                            nick_of(plan.variant.aspect), plan.timecode->label.to_string(),
                            counter_.label_of(plan.frames()).to_string(), tracks_text(sound))} {}

std::string Lineup::sources(const std::string& caps) const {
  const Owned<GstCaps> tagged{gst_caps_from_string(caps.c_str())};
  plan_.hdr.add_to(gst_caps_get_structure(tagged.get(), 0));
  std::string text;
  for (const Part& part : kParts) {
    text += itu::formatted("itutestsrc name={} pattern={} num-buffers={} {} ! {} ! join. ",
                           part.name, is_hdr() && &part == kParts.data() ? "bt2111" : part.pattern,
                           part.seconds * counter_.labels_per_second(),
                           system_properties(*plan_.system, plan_.variant),
                           itu::take_string(gst_caps_to_string(tagged.get())));
  }
  return text;
}

itu::FrameNumber Lineup::frames() const {
  int seconds = 0;
  for (const Part& part : kParts) seconds += part.seconds;
  return seconds * counter_.labels_per_second();
}

SoundLeader Lineup::sound_leader() const {
  const itu::Rational& rate = plan_.system->frame_rate;
  return {frames() / rate, kParts[0].seconds * counter_.labels_per_second() / rate, tone_level_};
}

std::string Lineup::description() const {
  return itu::formatted(
      "A line-up starts at {}: {} s of {} bars with tone at {:g} dBFS, {} s of slate, and {} s "
      "of black.",
      counter_.label_of(plan_.timecode.value().count().value() - frames()).to_string(),
      kParts[0].seconds, is_hdr() ? "BT.2111" : "100%", tone_level_, kParts[1].seconds,
      kParts[2].seconds);
}

}  // namespace tool
