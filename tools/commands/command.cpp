#include "commands/command.hpp"

extern "C" {
#include <libavutil/parseutils.h>
}
#include <getopt.h>
#include <gst/itu/itu.h>

#include <algorithm>

#include "file/libav.hpp"

namespace tool {

Arguments::Arguments(std::span<const Option> options, std::span<char*> words) {
  constexpr int kFirstCode = 256;
  std::string letters = ":h";
  std::vector<option> table{{"help", no_argument, nullptr, 'h'}};
  for (int i = 0; i < std::ssize(options); ++i) {
    const Option& one = options[i];
    table.push_back({one.name, one.value != nullptr ? required_argument : no_argument, nullptr,
                     one.letter != 0 ? one.letter : kFirstCode + i});
    if (one.letter != 0) (letters += one.letter) += one.value != nullptr ? ":" : "";
  }
  table.push_back({});
  opterr = 0;
  const auto count = static_cast<int>(words.size());
  for (int code = 0;
       (code = getopt_long(count, words.data(), letters.c_str(), table.data(), nullptr)) != -1;) {
    if (code == ':') throw itu::Error{"{} needs a value.", words[optind - 1]};
    if (code == '?') {
      throw itu::Error{
          "There is no option '{}'. Put -- before a file whose name starts with a dash.",
          optopt > 0 && optopt < kFirstCode ? std::string{'-', static_cast<char>(optopt)}
                                            : words[optind - 1]};
    }
    values_[std::ranges::find(table, code, &option::val)->name].emplace_back(
        optarg != nullptr ? optarg : "");
  }
  files.assign(words.begin() + optind, words.end());

  for (const Option& one : options) {
    if (one.value == nullptr || !has(one.name)) continue;
    const std::string given = value(one.name);
    const std::string allowed = itu::formatted("|{}|", one.value);
    const bool is_listed = given.find('|') == std::string::npos &&
                           allowed.find(itu::formatted("|{}|", given)) != std::string::npos;
    if (given.empty() || (std::ranges::count(allowed, '|') > 2 && !is_listed))
      throw itu::Error{"--{} needs {}, not '{}'.", one.name, one.value, given};
  }
}

UserSettings Arguments::settings(std::initializer_list<std::string_view> taken) const {
  if (!has("set")) return {};
  for (const std::string& setting : values_.at("set")) {
    if (std::ranges::any_of(taken,
                            [&](std::string_view start) { return setting.starts_with(start); }))
      throw itu::Error{"--set {} is for the command and its other options to decide.", setting};
  }
  return values_.at("set");
}

Input Arguments::input(const std::string& file) const {
  if (!has("rate")) return Input{file};
  constexpr int kFastest = 1000;
  AVRational rate{};
  const itu::Rational given =
      av_parse_video_rate(&rate, value("rate").c_str()) < 0 ? 0 : itu::file::to_rational(rate);
  if (given < itu::Rational{1, 3600} || given > kFastest) {
    throw itu::Error{
        "--rate needs frames a second up to {}, such as 25, 29.97 or 24000/1001, not '{}'.",
        kFastest, value("rate")};
  }
  return Input{file, given};
}

std::string Arguments::system() const {
  if (has("system") && gst_itu_system_find(value("system").c_str()) == nullptr)
    throw itu::Error{"There is no system '{}'. gst-itu systems lists them.", value("system")};
  return value("system");
}

std::string Arguments::system_properties(const std::string& nick) const {
  constexpr int kTallestSd = 576;
  if (value("aspect") == "4:3" && gst_itu_system_find(nick.c_str())->height > kTallestSd)
    throw itu::Error{"{} is always 16:9. --aspect 4:3 is for standard definition.", nick};
  return itu::formatted("system={} aspect={}", nick, value("aspect", "16:9"));
}

std::string Command::help() const {
  std::string text = itu::formatted("Usage: gst-itu {} [OPTIONS] {}\n\n{}.\n{}\n\n", name, operands,
                                    summary, details);
  for (const Option& one : options) {
    const std::string form =
        itu::formatted("{}--{} {}", one.letter != 0 ? std::string{'-', one.letter, ',', ' '} : "",
                       one.name, one.value != nullptr ? one.value : "");
    text += itu::formatted("  {:<24}{}\n", form, one.help);
  }
  return text;
}

}  // namespace tool
