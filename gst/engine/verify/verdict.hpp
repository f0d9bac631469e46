// The result of verification: which test signal was found, and what the chain has done to it.
#pragma once

#include <map>
#include <set>

#include "engine/base/record.hpp"
#include "engine/base/text.hpp"
#include "engine/standard/colorimetry.hpp"

namespace itu {

enum class Fault {
  matrix,
  range_squeezed,
  range_stretched,
  clipped,
  bit_depth,
  chroma_shift,
  chroma_swap,
  field_swap,
  deinterlaced,
  scaled,
  frame_drop,
  frame_repeat,
  transfer,
  primaries,
  unexplained,
  av_offset,
  no_sync_sound,
};

std::string nick_of(Fault fault);

struct Finding {
  double size = 0;    // the unit depends on the fault; docs/verify.md lists them
  std::string cause;  // a sentence for the user, with the measurement and the cure
};

struct Verdict {
  std::string signal;  // This is the test signal's nick. If none was found, all members are empty.
  std::string system;
  std::map<Fault, Finding> faults;
  std::set<std::string> notes;
  int worst_error = 0;  // in the stream's codes
  bool is_bit_exact = false;
  Record lip_sync;  // This has the offset of the sound, if it was measured.

  // Records a fault. The cause is a {fmt} pattern.
  template <class... Values>
  void add(Fault fault, double size, fmt::format_string<const Values&...> cause,
           const Values&... values) {
    faults[fault] = {size, formatted(cause, values...)};
  }
  // The shifts are in luma samples to the right, and in rows down.
  void add_chroma_shift(double right, double down);
  // `kept` is the fraction that is left of the excursion beyond black or white that `what` names.
  void add_clipping(double kept, std::string_view what, Range range);

  [[nodiscard]] bool has(Fault fault) const { return faults.contains(fault); }
  [[nodiscard]] std::string fault_nicks() const;
  // Ignores the sizes of faults, because measurements vary a little from frame to frame.
  [[nodiscard]] bool has_same_result(const Verdict& other) const;
  // Merges in a later verdict, and keeps the worse of each measurement.
  Verdict& operator+=(const Verdict& later);

  [[nodiscard]] Record record() const;
};

}  // namespace itu
