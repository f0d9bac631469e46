// What the libFuzzer targets share.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <span>

namespace fuzz {

// Gives zeros once it is empty.
class Input {
 public:
  explicit Input(std::span<const std::uint8_t> bytes) : rest_{bytes} {}

  [[nodiscard]] bool is_empty() const { return rest_.empty(); }

  std::span<const std::uint8_t> bytes(std::size_t most) {
    const std::span part = rest_.first(std::min(most, rest_.size()));
    rest_ = rest_.subspan(part.size());
    return part;
  }

  // From 0 up to, but not including, `end`, which is at most 65536.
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

// Each file defines this.
void run(Input input);

}  // namespace fuzz
