#include "conform/deliver.hpp"

#include "common/file_description.hpp"
#include "conform/write_job.hpp"

namespace tool {
namespace {

// Each pass gives the failing frames more headroom. Two or three are usual.
constexpr int kMostPasses = 10;

// Prints what a reader finds in the movie.
void read_back(const fs::path& movie, Console& console) {
  const FileDescription file = describe_file(InputFile{movie});
  const StreamInfo& stream = first_video(file.streams);
  if (!file.videos.contains(stream.index))
    throw itu::Error{"The movie that was written does not decode. Check the disk."};
  const VideoDescription& video = file.videos.at(stream.index);
  std::string line =
      itu::formatted("Read back: {}; {}, {}", file.format, stream.codec, video.summary);
  if (video.differences.empty()) line += ", system " + video.nearest_system;
  for (const Tag& tag : video.tags) {
    if (tag.source != "guess" && tag.name != "pixel-aspect-ratio")
      line += itu::formatted(", {} {}", tag.name, tag.value);
  }
  console.print(line);

  std::vector<std::pair<std::string, long>> tracks;
  for (const StreamInfo& other : file.streams) {
    if (other.kind != "sound" && other.kind != "captions") continue;
    const std::string text =
        other.kind == "captions"
            ? "captions or ancillary data"
            : sound_text(other) + (other.language.empty() ? "" : ", " + other.language);
    if (tracks.empty() || tracks.back().first != text) tracks.emplace_back(text, 0);
    ++tracks.back().second;
  }
  for (const auto& [text, count] : tracks)
    console.print(itu::formatted("Read back: {} of {}", count_text(count, "track"), text));
}

void print_summary(const Written& written, const std::vector<std::string>& changes,
                   Console& console) {
  console.print("Made:  " + written.video);
  for (const std::string& track : written.sounds) console.print("Sound: " + track);
  for (const std::string& change : changes) {
    if (!change.empty()) console.print("Change: " + change);
  }
}

}  // namespace

Delivery deliver(const Request& request, const InputFile& given) {
  Console console;
  const std::string stem = itu::formatted("{}-{}", given.stem(), request.name_suffix());
  const fs::path name =
      request.exact_name.value_or(request.folder / (stem + request.profile.file().extension));
  const OlderFile older = !request.exact_name  ? OlderFile::number
                          : request.overwrites ? OlderFile::replace
                                               : OlderFile::refuse;
  const OutputFile movie{name, given, older};
  std::optional<OutputFile> preview;
  if (!request.exact_name) preview.emplace(request.folder / (stem + ".png"), given);
  const bool is_streamed = itu::file::is_stream(name) && request.profile.file().can_stream;

  const itu::file::TemporaryFolder scratch{movie.path().parent_path()};
  const bool saves_pipe =
      given.is_pipe() && (plan_reads_input(request) || request.measures_codec());
  if (saves_pipe) given.save_as(scratch.path() / "input");
  const InputFile input =
      saves_pipe ? InputFile{scratch.path() / "input", given.location().rate} : given;

  const Plan plan = make_plan(request, input);
  const ProgrammeSound sound = prepare_sound(request, plan, input, scratch.path(), console);
  std::optional<Lineup> lineup;
  if (request.has_lineup) lineup.emplace(request, plan, sound);
  CodecHeadroom headroom;
  WriteSetup setup{request,
                   plan,
                   sound,
                   lineup,
                   headroom,
                   is_streamed ? name : movie.path(),
                   preview ? preview->path() : fs::path{}};
  Written written = WriteJob{input, setup, console}.write();
  long failing = 0;
  while (request.measures_codec() &&
         (failing = headroom.measure(movie.path(), request.profile, console)) > 0 &&
         ++setup.pass <= kMostPasses) {
    fs::remove(movie.path());
    written = WriteJob{input, setup, console}.write();
  }

  std::vector<std::string> changes = plan.changes;
  for (const std::vector<std::string>& more : {written.changes,
                                               {headroom.description()},
                                               sound.changes,
                                               {lineup ? lineup->description() : ""}})
    changes.insert(changes.end(), more.begin(), more.end());
  print_summary(written, changes, console);
  std::optional<OutputFile> captions;
  const fs::path sidecar = fs::path{name}.replace_extension(".scc");
  if (!written.captions.empty() && itu::file::is_stream(name)) {
    console.print(
        "Note: The captions are left out after all, because a pipe has no file beside it.");
  } else if (!written.captions.empty()) {
    // The movie is finished by now, so an older sidecar is no reason to refuse it.
    captions.emplace(sidecar, given, request.overwrites ? OlderFile::replace : OlderFile::number);
    fs::rename(written.captions, captions->path());
  } else if (std::error_code missing; fs::exists(sidecar, missing)) {
    console.print(itu::formatted("Note: {} is an older file, and was not made with this movie.",
                                 sidecar.string()));
  }
  Delivery delivery{name, written.is_damaged || sound.is_damaged ? "the input is damaged" : "", {}};
  if (!is_streamed) {
    read_back(movie.path(), console);
    if (preview) preview->add_input_id_to_png();
    delivery.older = movie.publish();
  }
  if (captions) captions->publish();
  if (preview) preview->publish();

  if (failing > 0) {
    delivery.fault = itu::formatted("{} still fail EBU R 103 after {} passes",
                                    count_text(failing, "frame"), kMostPasses);
    console.print(
        itu::formatted("Fails: {}. Reduce the noise, or choose a profile with a higher bit rate.",
                       delivery.fault));
  }
  return delivery;
}

}  // namespace tool
