// What a chain has done to a test signal.
#pragma once

#include <map>
#include <set>

#include "engine/base/record.hpp"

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
  unexplained,
};

std::string nick_of(Fault fault);

struct Finding {
  double size = 0;
  std::string cause;  // with the measurement and the cure, in plain words
};

// With at most two decimals, and the same in every locale.
std::string roughly(double value);

struct Verdict {
  std::string signal;  // empty if none is found, and then there is nothing else
  std::string system;
  std::map<Fault, Finding> faults;
  std::set<std::string> notes;
  int worst_error = 0;  // in the stream's codes
  bool is_bit_exact = false;

  [[nodiscard]] bool has(Fault fault) const { return faults.contains(fault); }
  [[nodiscard]] std::string fault_nicks() const;
  // Measurements waver, and do not count.
  [[nodiscard]] bool has_same_result(const Verdict& other) const;
  // The worse of both.
  Verdict& operator+=(const Verdict& later);

  [[nodiscard]] Record record() const;
};

}  // namespace itu
