#include "commands/command.hpp"

extern "C" {
#include <libavutil/parseutils.h>
}
#include <getopt.h>

#include <algorithm>

#include "elements/caps/system_caps.hpp"
#include "elements/settings/enums.hpp"
#include "engine/standard/systems.hpp"
#include "file/libav.hpp"

namespace tool {

// This uses the C library's getopt_long, because GOptionContext is wrong for us. It takes
// --no-sound=false as --no-sound and drops the sound without a word, and it rejects -oFOLDER and
// abbreviated names. tests/commands/tool_test.py checks all three.
Arguments::Arguments(std::span<const Option> options, std::span<char*> words) {
  // getopt_long returns a short option as its letter, and a long one as kLongCode plus its index.
  constexpr int kLongCode = 256;
  std::vector<Option> known{options.begin(), options.end()};
  known.push_back({"help", 'h', nullptr, ""});
  std::string letters = ":";
  std::vector<option> table;
  for (const Option& one : known) {
    table.push_back({one.name, one.value != nullptr ? required_argument : no_argument, nullptr,
                     kLongCode + static_cast<int>(table.size())});
    if (one.letter != 0) (letters += one.letter) += one.value != nullptr ? ":" : "";
  }
  table.push_back({});
  opterr = 0;
  const auto count = static_cast<int>(words.size());
  for (int code = 0;
       (code = getopt_long(count, words.data(), letters.c_str(), table.data(), nullptr)) != -1;) {
    if (code == ':') throw itu::Error{"{} needs a value.", words[optind - 1]};
    if (code == '?' && optopt >= kLongCode)
      throw itu::Error{"--{} takes no value. Give it alone, or leave it out.",
                       known.at(optopt - kLongCode).name};
    if (code == '?') {
      throw itu::Error{
          "There is no option '{}'. Put -- before a file whose name starts with a dash.",
          optopt != 0 ? std::string{'-', static_cast<char>(optopt)} : words[optind - 1]};
    }
    const Option& given = code >= kLongCode ? known.at(code - kLongCode)
                                            : *std::ranges::find(known, code, &Option::letter);
    values_[given.name].emplace_back(optarg != nullptr ? optarg : "");
  }
  files.assign(words.begin() + optind, words.end());

  for (const Option& one : options) {
    if (one.value == nullptr || !has(one.name)) continue;
    const std::string given = value(one.name);
    const std::string allowed = itu::formatted("|{}|", one.value);
    const bool is_choice = std::string_view{one.value}.find('|') != std::string::npos;
    const bool is_listed = given.find('|') == std::string::npos &&
                           allowed.find(itu::formatted("|{}|", given)) != std::string::npos;
    if (given.empty() || (is_choice && !is_listed))
      throw itu::Error{"--{} needs {}, not '{}'.", one.name, one.value, given};
  }
}

PropertySettings Arguments::settings(std::initializer_list<std::string_view> reserved) const {
  if (!has("set")) return {};
  for (const std::string& setting : values_.at("set")) {
    if (std::ranges::any_of(reserved,
                            [&](std::string_view start) { return setting.starts_with(start); }))
      throw itu::Error{"--set {} is for the command and its other options to decide.", setting};
  }
  return values_.at("set");
}

InputFile Arguments::input(const std::string& file) const {
  if (!has("rate")) return InputFile{file};
  constexpr int kMaxRate = 1000;
  AVRational rate{};
  const itu::Rational given =
      av_parse_video_rate(&rate, value("rate").c_str()) < 0 ? 0 : itu::file::to_rational(rate);
  if (given < itu::Rational{1, 3600} || given > kMaxRate) {
    throw itu::Error{
        "--rate needs frames a second up to {}, such as 25, 29.97 or 24000/1001, not '{}'.",
        kMaxRate, value("rate")};
  }
  return InputFile{file, given};
}

const itu::System* Arguments::system(const std::string& fallback) const {
  const std::string nick = value("system", fallback);
  const auto* found = std::ranges::find(itu::kSystems, nick, &itu::System::nick);
  if (found == itu::kSystems.end() && !nick.empty())
    throw itu::Error{"There is no system '{}'. gst-itu systems lists them.", nick};
  return nick.empty() ? nullptr : found;
}

itu::SystemVariant Arguments::variant(const itu::System* system) const {
  itu::SystemVariant result;
  if (value("aspect") == "4:3") result.aspect = itu::Aspect::four_by_three;
  for (const itu::DynamicRange range : {itu::DynamicRange::hlg, itu::DynamicRange::pq}) {
    if (value("dynamic-range") == nick_of(range)) result.dynamic_range = range;
  }
  if (system == nullptr) return result;
  if (result.aspect != itu::Aspect::wide && !system->four_by_three_pixel_aspect)
    throw itu::Error{"{} is always 16:9. --aspect 4:3 is for standard definition.", system->nick};
  require_dynamic_range(*system, result.dynamic_range);
  return result;
}

const itu::file::Profile& Arguments::profile() const {
  const itu::file::Profile* found =
      has("profile") ? itu::file::find_profile(value("profile")) : itu::file::profiles().data();
  if (found == nullptr)
    throw itu::Error{"There is no profile '{}'. gst-itu profiles lists them.", value("profile")};
  found->check_encoder();
  return *found;
}

std::string system_properties(const itu::System& system, itu::SystemVariant variant) {
  return itu::formatted("system={} aspect={} dynamic-range={}", system.nick,
                        nick_of(variant.aspect), nick_of(variant.dynamic_range));
}

std::string Command::help() const {
  std::string text = itu::formatted("Usage: gst-itu {} [OPTIONS] {}\n\n{}.\n{}\n\n", name,
                                    operands.usage, summary, details);
  for (const Option& one : options) {
    const std::string form =
        itu::formatted("{}--{} {}", one.letter != 0 ? std::string{'-', one.letter, ',', ' '} : "",
                       one.name, one.value != nullptr ? one.value : "");
    text += itu::formatted("  {:<23} {}\n", form, one.help);
  }
  return text;
}

}  // namespace tool
