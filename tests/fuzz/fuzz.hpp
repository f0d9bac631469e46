// The helpers that all the libFuzzer targets use.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <span>

namespace fuzz {

// Hands out the fuzzer's bytes. When they are used up, it gives zeros and empty spans.
class Input {
 public:
  explicit Input(std::span<const std::uint8_t> bytes) : rest_{bytes} {}

  [[nodiscard]] bool is_empty() const { return rest_.empty(); }

  std::span<const std::uint8_t> bytes(std::size_t most) {
    const std::span part = rest_.first(std::min(most, rest_.size()));
    rest_ = rest_.subspan(part.size());
    return part;
  }

  // Returns a number from 0 to `end` - 1. `end` is at most 65536.
  int below(int end) {
    int value = 0;
    for (const std::uint8_t byte : bytes(end > 256 ? 2 : 1)) value = value << 8 | byte;
    return value % end;
  }

 private:
  std::span<const std::uint8_t> rest_;
};

inline void require(bool holds) {
  if (!holds) std::abort();
}

// Each target defines this. It is called once for each input.
void run(Input input);

}  // namespace fuzz
