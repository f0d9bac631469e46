#include "conform/programme_sound.hpp"

#include <cmath>

#include "elements/caps/fields.hpp"

namespace tool {

ProgrammeSound prepare_sound(const Request& request, const Plan& plan, const InputFile& input,
                             const fs::path& folder, Console& console) {
  ProgrammeSound result;
  const itu::file::SoundCodec codec = request.profile.file().sound;
  if (!plan.sound_range || !request.keeps_sound || codec == itu::file::SoundCodec::none)
    return result;
  {
    DecodedSound decoded = decode_sound(
        input, request.tracks ? request.tracks->streams_used(plan.sounds) : plan.sounds,
        *plan.sound_range, request.profile, folder, console);
    for (const std::string& line : decoded.damage.lines()) console.print("Damage: " + line);
    result.is_damaged = decoded.damage.count() > 0;
    result.changes = std::move(decoded.changes);
    // The line-up of a mute programme still has its tone, on a pair of channels.
    const bool needs_pair = decoded.streams.empty() && request.has_lineup && !request.tracks;
    result.mixes = make_mixes(plan.sounds, decoded.streams,
                              needs_pair ? TrackChoice{{{0, 0}}} : request.tracks, folder, console);
  }
  if (request.tracks)
    result.changes.push_back(
        "The tracks have these channels of the input: " + request.tracks->text() + ".");

  for (Mix& mix : result.mixes) {
    if (plan.speed != 1) mix.sound = retimed(mix.sound, plan.speed, request.pitch, console);
    if (mix.sound.length() == 0)
      mix.sound.set_length(static_cast<SampleCount>((plan.seconds * mix.sound.rate()).round()));
    // Sound that has been processed needs more than 16 bits, or it would have to be dithered.
    for (Mix::Track& track : mix.tracks) {
      if (plan.speed != 1 || request.loudness) track.format.bytes = 3;
    }
  }
  if (plan.speed != 1 && !result.mixes.empty()) {
    result.changes.push_back(
        itu::formatted("The sound plays at {} of its speed, {}.", itu::rate_text(plan.speed),
                       request.pitch == Pitch::keep
                           ? "at its own pitch"
                           : itu::formatted("and its pitch changes by {:+.0f} cents",
                                            1200 * std::log2(static_cast<double>(plan.speed)))));
  }
  if (request.loudness) {
    result.changes.push_back(
        result.mixes.empty() ? "No gain is applied, because there is no sound."
                             : normalize_loudness(result.mixes, *request.loudness,
                                                  codec == itu::file::SoundCodec::aac, console));
  }
  return result;
}

}  // namespace tool
