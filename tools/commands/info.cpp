// gst-itu info: what a file is, and where each of its tags comes from.
#include <iomanip>
#include <iostream>

#include "commands/command.hpp"
#include "commands/survey.hpp"
#include "common/console.hpp"
#include "engine/base/json.hpp"
#include "file/read/damage.hpp"

namespace tool {
namespace {

using itu::formatted;

std::string sound_words(const StreamFacts& sound) {
  return formatted("{}, {}{} at {} Hz{}", sound.codec, counted(sound.channels, "channel"),
                   sound.channel_layout.empty() ? "" : " (" + sound.channel_layout + ")",
                   sound.sample_rate, sound.is_decodable ? "" : ", which cannot be decoded");
}

void print(const FileSurvey& file) {
  const auto row = [](const std::string& name, const std::string& value) {
    std::cout << "  " << std::left << std::setw(26) << name << value << '\n';
  };
  std::cout << file.name << '\n';
  row("Format", file.format);
  row("Length", file.length > 0 ? itu::file::seconds_text(file.length) : "not stated");
  for (const StreamFacts& stream : file.streams) {
    row(formatted("Stream {}: {}", stream.index, stream.kind),
        formatted("{}{}{}", stream.kind == "sound" ? sound_words(stream) : stream.codec,
                  stream.language.empty() ? "" : ", " + stream.language,
                  stream.start > 0 ? ", from " + itu::file::seconds_text(stream.start) : ""));
    const auto video = file.videos.find(stream.index);
    if (video == file.videos.end()) continue;
    const VideoSurvey& picture = video->second;
    row("  system", picture.differences.empty()
                        ? picture.system
                        : formatted("none; the nearest is {}, but {}", picture.system,
                                    itu::joined(picture.differences, "; ")));
    row("  picture", picture.summary);
    for (const Tag& tag : picture.tags)
      row("  " + tag.name, formatted("{} ({})", tag.value, tag.source));
  }
  for (const std::string& note : file.notes) std::cout << "  Note: " << note << '\n';
}

std::string json_list(std::span<const std::string> items, std::string_view indent) {
  if (items.empty()) return "[]";
  return formatted("[\n{}  {}\n{}]", indent, itu::joined(items, formatted(",\n{}  ", indent)),
                   indent);
}

std::string json_strings(std::vector<std::string> plain, std::string_view indent) {
  std::ranges::transform(plain, plain.begin(), itu::json_string);
  return json_list(plain, indent);
}

double seconds(itu::Nanoseconds time) { return static_cast<double>(time) / itu::kSecond; }

std::string video_json(const VideoSurvey& video) {
  std::vector<std::string> tags;
  tags.reserve(video.tags.size());
  for (const Tag& tag : video.tags) {
    tags.push_back(
        formatted("{}: {{{}}}", itu::json_string(tag.name),
                  itu::json_members({{"value", tag.value}, {"source", tag.source}}, ", ")));
  }
  return formatted(
      ",\n         {},\n         {}, \"differences\": {},\n         \"tags\": {{\n           {}\n  "
      "       }}",
      itu::json_members(video.figures, ", "),
      itu::json_members({{"system", video.differences.empty() ? video.system : ""},
                         {"nearest-system", video.system}},
                        ", "),
      json_strings(video.differences, "         "), itu::joined(tags, ",\n           "));
}

std::string file_json(const FileSurvey& file) {
  std::vector<std::string> streams;
  for (const StreamFacts& stream : file.streams) {
    itu::Record figures{{"index", stream.index},
                        {"kind", stream.kind},
                        {"codec", stream.codec},
                        {"language", stream.language},
                        {"start", seconds(stream.start)}};
    if (stream.kind == "sound") {
      figures = figures + itu::Record{{"channels", stream.channels},
                                      {"channel-layout", stream.channel_layout},
                                      {"sample-rate", stream.sample_rate}};
    }
    const auto video = file.videos.find(stream.index);
    streams.push_back(formatted("{{{}{}}}", itu::json_members(figures, ", "),
                                video != file.videos.end() ? video_json(video->second) : ""));
  }
  return formatted(
      "{{\n      {},\n      \"streams\": {},\n      \"notes\": {}\n    }}",
      itu::json_members(
          {{"name", file.name}, {"container", file.format}, {"duration", seconds(file.length)}},
          ",\n      "),
      json_list(streams, "      "), json_strings(file.notes, "      "));
}

Status info(const Arguments& arguments) {
  Status status = Status::good;
  std::vector<std::string> files;
  for (const std::string& name : arguments.files) {
    try {
      const FileSurvey file = survey(arguments.input(name));
      if (arguments.has("json")) {
        files.push_back(file_json(file));
      } else {
        print(file);
      }
    } catch (const itu::Error& refusal) {
      if (was_interrupted()) throw;
      status = Status::error;
      print_failure(formatted("Cannot read '{}': {}", name, refusal.what()));
      const itu::Record failure{{"name", itu::take_string(g_filename_display_name(name.c_str()))},
                                {"error", std::string{refusal.what()}}};
      files.push_back(formatted("{{{}}}", itu::json_members(failure, ", ")));
    }
  }
  if (arguments.has("json")) {
    std::cout << "{\n  "
              << itu::json_members({{"format", std::string{"gst-itu-info"}}, {"version", 1}},
                                   ",\n  ")
              << ",\n  \"files\": " << json_list(files, "  ") << "\n}\n";
  }
  return status;
}

}  // namespace

Command info_command() {
  return {
      "info",
      "FILE...",
      "Says what each file is: its system, tags, timecode and sound",
      "Each tag comes from the container, from the bitstream, or from a guess. It reads only the\n"
      "file's start; gst-itu check finds damage.",
      {{"json", 0, nullptr, "print JSON"}, kRateOption},
      info};
}

}  // namespace tool
