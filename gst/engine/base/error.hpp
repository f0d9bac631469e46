// The exceptions of every layer. An element turns them into errors on the bus, and the C library
// turns them into a GError, so none reaches C code.
#pragma once

#include <stdexcept>

#include "engine/base/text.hpp"

namespace itu {

// Input or settings that we cannot accept. The message is for the user. It names the cause, and
// then the cure.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& message) : std::runtime_error{message} {}

  template <class First, class... Rest>
  Error(fmt::format_string<const First&, const Rest&...> pattern, const First& first,
        const Rest&... rest)
      : Error{formatted(pattern, first, rest...)} {}
};

// A file that cannot be opened or read.
class ReadError : public Error {
 public:
  using Error::Error;
};

// A file that cannot be written.
class WriteError : public Error {
 public:
  using Error::Error;
};

}  // namespace itu
