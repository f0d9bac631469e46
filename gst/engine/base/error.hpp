// How every layer says no, and how it words things.
#pragma once

#include <locale>
#include <span>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

namespace itu {

// Joins its arguments as a stream would print them, whatever the application's locale.
template <class... Parts>
std::string text(const Parts&... parts) {
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  (stream << ... << parts);
  return stream.str();
}

template <class Strings>
std::string joined(const Strings& parts, std::string_view separator) {
  std::string result;
  for (const auto& part : parts) (result += result.empty() ? "" : separator) += part;
  return result;
}

// Input or settings that cannot be honoured. The message is for the user: the cause, then the cure.
class Refusal : public std::runtime_error {
 public:
  template <class... Parts>
  explicit Refusal(const Parts&... parts) : std::runtime_error{text(parts...)} {}
};

// A file that cannot be opened or read.
class ReadFailure : public Refusal {
 public:
  using Refusal::Refusal;
};

// A file that cannot be written.
class WriteFailure : public Refusal {
 public:
  using Refusal::Refusal;
};

}  // namespace itu
