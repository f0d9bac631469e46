// What the reader has to tell the application.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "engine/base/error.hpp"
#include "engine/base/record.hpp"
#include "engine/standard/frame_time.hpp"

namespace itu::file {

enum class DamageCause { decode_error, concealed, missing_frames, corrupt_data, cut_short };

inline const char* nick_of(DamageCause cause) {
  constexpr std::array kNicks{"decode-error", "concealed", "missing-frames", "corrupt-data",
                              "cut-short"};
  return kNicks.at(static_cast<std::size_t>(cause));
}

struct Damage {
  DamageCause cause = DamageCause::decode_error;
  // One sentence for the user.
  std::string description;
  // Whoever finds damage may not know when it is; its caller then fills that in.
  std::optional<Nanoseconds> time{};
  Nanoseconds duration = 0;
  // The index of the stream in the file. Empty if the file as a whole is damaged.
  std::optional<int> stream{};
};

// Such as "12.040 s".
inline std::string seconds_text(Nanoseconds time) {
  constexpr Nanoseconds kMillisecond = kSecond / 1000;
  const Nanoseconds milliseconds = (std::abs(time) + kMillisecond / 2) / kMillisecond;
  return formatted("{}{}.{} s", time < 0 ? "-" : "", milliseconds / 1000,
                   formatted("{}", 1000 + milliseconds % 1000).substr(1));
}

// Its functions are called from several threads.
class Findings {
 public:
  virtual ~Findings() = default;
  virtual void report_damage(const Damage& damage) = 0;
  // Something in the file is ignored, contradicted or assumed.
  virtual void report_warning(const std::string& sentence) = 0;
  // The picture is changed as the file asks.
  virtual void report_info(const std::string& sentence) = 0;
  // Posts an element message.
  virtual void report_facts(const char* name, const Record& fields) = 0;
};

}  // namespace itu::file
