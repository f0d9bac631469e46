// Describes damage in a file, and the interface through which the reader informs the application.
#pragma once

#include <optional>
#include <string>

#include "engine/base/error.hpp"
#include "engine/base/record.hpp"
#include "engine/standard/frame_time.hpp"

namespace itu::file {

enum class DamageCause { decode_error, concealed, missing_frames, corrupt_data, cut_short };

struct Damage {
  DamageCause cause = DamageCause::decode_error;
  // One sentence for the user.
  std::string description;
  // The finder leaves this empty if it does not know the time. Its caller then fills it in.
  std::optional<Nanoseconds> time{};
  Nanoseconds duration = 0;
  // The index of the stream in the file. It is empty if the file as a whole is damaged.
  std::optional<int> stream{};
};

// Formats a time to the nearest millisecond, such as "12.040 s".
inline std::string seconds_text(Nanoseconds time) {
  constexpr Nanoseconds kMillisecond = kSecond / 1000;
  const Nanoseconds milliseconds = (std::abs(time) + kMillisecond / 2) / kMillisecond;
  return formatted("{}{}.{:03} s", time < 0 ? "-" : "", milliseconds / 1000, milliseconds % 1000);
}

// itufilesrc implements this by posting messages. Several threads call it at once.
class Reporter {
 public:
  virtual ~Reporter() = default;
  virtual void report_damage(const Damage& damage) = 0;
  // Reports that something in the file is ignored, contradicted or assumed.
  virtual void report_warning(const std::string& sentence) = 0;
  // Reports a change that the file asks for, such as a crop.
  virtual void report_info(const std::string& sentence) = 0;
  // Posts an element message.
  virtual void post_message(const char* name, const Record& fields) = 0;
};

}  // namespace itu::file
