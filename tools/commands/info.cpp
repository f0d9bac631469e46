// gst-itu info prints what each file is, and where each of its tags comes from, as text or JSON.
#include <iostream>

#include "commands/command.hpp"
#include "common/console.hpp"
#include "common/file_description.hpp"
#include "engine/base/json.hpp"
#include "file/read/damage.hpp"

namespace tool {
namespace {

using itu::formatted;

void print(const FileDescription& file) {
  const auto row = [](const std::string& name, const std::string& value) {
    std::cout << formatted("  {:<26}{}\n", name, value);
  };
  std::cout << file.name << '\n';
  row("Format", file.format);
  row("Length", file.duration > 0 ? itu::file::seconds_text(file.duration) : "not stated");
  for (const StreamInfo& stream : file.streams) {
    row(formatted("Stream {}: {}", stream.index, stream.kind),
        formatted("{}{}{}", stream.kind == "sound" ? sound_text(stream) : stream.codec,
                  stream.language.empty() ? "" : ", " + stream.language,
                  stream.start > 0 ? ", from " + itu::file::seconds_text(stream.start) : ""));
    const auto video = file.videos.find(stream.index);
    if (video == file.videos.end()) continue;
    const VideoDescription& picture = video->second;
    row("  system", picture.differences.empty()
                        ? picture.nearest_system
                        : formatted("none; the nearest is {}, but {}", picture.nearest_system,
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

// Returns the members that a video stream adds to its JSON object, starting with a comma.
std::string video_json(const VideoDescription& video) {
  std::vector<std::string> tags;
  tags.reserve(video.tags.size());
  for (const Tag& tag : video.tags) {
    tags.push_back(
        formatted("{}: {{{}}}", itu::json_string(tag.name),
                  itu::json_members({{"value", tag.value}, {"source", tag.source}}, ", ")));
  }
  const itu::Record systems{{"system", video.differences.empty() ? video.nearest_system : ""},
                            {"nearest-system", video.nearest_system}};
  const std::string indent(9, ' ');
  return formatted(",\n{0}{1},\n{0}{2}, \"differences\": {3},\n{0}\"tags\": {{\n{0}  {4}\n{0}}}",
                   indent, itu::json_members(video.fields, ", "), itu::json_members(systems, ", "),
                   json_strings(video.differences, indent), itu::joined(tags, ",\n  " + indent));
}

std::string file_json(const FileDescription& file) {
  std::vector<std::string> streams;
  for (const StreamInfo& stream : file.streams) {
    itu::Record fields{{"index", stream.index},
                       {"kind", stream.kind},
                       {"codec", stream.codec},
                       {"language", stream.language},
                       {"start", seconds(stream.start)}};
    if (stream.kind == "sound") {
      fields = fields + itu::Record{{"channels", stream.channels},
                                    {"channel-layout", stream.channel_layout},
                                    {"sample-rate", stream.sample_rate}};
    }
    const auto video = file.videos.find(stream.index);
    streams.push_back(formatted("{{{}{}}}", itu::json_members(fields, ", "),
                                video != file.videos.end() ? video_json(video->second) : ""));
  }
  return formatted(
      "{{\n      {},\n      \"streams\": {},\n      \"notes\": {}\n    }}",
      itu::json_members(
          {{"name", file.name}, {"container", file.format}, {"duration", seconds(file.duration)}},
          ",\n      "),
      json_list(streams, "      "), json_strings(file.notes, "      "));
}

ExitStatus info(const Arguments& arguments) {
  ExitStatus status = ExitStatus::ok;
  std::vector<std::string> files;
  for (const std::string& name : arguments.files) {
    try {
      const FileDescription file = describe_file(arguments.input(name));
      if (arguments.has("json")) {
        files.push_back(file_json(file));
      } else {
        print(file);
      }
    } catch (const itu::Error& error) {
      if (was_interrupted()) throw;
      status = ExitStatus::error;
      print_error(formatted("Cannot read '{}': {}", name, error.what()));
      const itu::Record failure{{"name", itu::take_string(g_filename_display_name(name.c_str()))},
                                {"error", std::string{error.what()}}};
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
      kManyFiles,
      "Says what each file is: its system, tags, timecode and sound",
      "Each tag comes from the container, from the bitstream, or from a guess. It reads only the\n"
      "file's start; gst-itu check finds damage.",
      {{"json", 0, nullptr, "print JSON"}, kRateOption},
      info};
}

}  // namespace tool
