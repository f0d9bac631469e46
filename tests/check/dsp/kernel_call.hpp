// Compares a kernel of every back end, on each vector target, with the scalar one: random and
// extreme values, every width to 200 and some that span blocks, unaligned lines, and guard bytes.
#pragma once

#include <cstring>

#include "engine/convert/kernels/affine_map.hpp"
#include "support/pictures.hpp"

namespace kernel_test {

using namespace itu;
using support::Random;

// One call of one kernel. Two trials with the same seed make the same input.
class KernelCall {
 public:
  KernelCall(Backend backend, int size, unsigned seed)
      : width(size), random{seed}, backend_{backend} {}

  // The table is made anew, because the test changes the instruction set that Highway chooses.
  template <class Table>
  [[nodiscard]] Table kernels() const {
    return Table::make(backend_);
  }

  // A line whose values have `spare_bits` low bits at zero.
  template <class T = Sample>
  T* samples(int spare_bits = 0, int scale = 1) {
    const std::span<T> line = storage<T>(4 * width + 2 * kLineMargin);
    const int grey_share = random.between(0, 3);
    for (T& value : line) {
      constexpr std::array kExtremes{-32768, 32767, 0, 0};
      const int drawn = random.between(0, 2) < grey_share ? random.pick(kExtremes)
                                                          : random.between(-32768, 32767);
      value = static_cast<T>((drawn >> spare_bits) * (1 << spare_bits)) * static_cast<T>(scale);
    }
    return &line[kLineMargin];
  }

  Code* codes(int depth) {
    const std::span<Code> line = storage<Code>(8 * width + kLineMargin);
    for (Code& code : line) code = static_cast<Code>(random.between(0, (1 << depth) - 1));
    return line.data();
  }

  // Ends where its allocation does, so that a sanitizer sees any read past it.
  std::span<std::byte> row(std::size_t size, int alignment) {
    const std::span<std::byte> bytes = storage<std::byte>(size, alignment);
    for (std::byte& byte : bytes)
      byte = static_cast<std::byte>(random.coin() ? 255 : random.between(0, 255));
    return bytes;
  }

  // `slack` more elements may be overwritten.
  template <class T>
  std::span<T> result(std::size_t count, std::size_t slack = 0, int alignment = sizeof(T)) {
    constexpr std::size_t kGuard = 64;
    const std::span<T> all = storage<T>(count + slack + 2 * kGuard, alignment);
    std::memset(all.data(), 0xa5, all.size_bytes());
    watched_.push_back(std::as_bytes(all.first(kGuard + count)));
    watched_.push_back(std::as_bytes(all.last(kGuard)));
    return all.subspan(kGuard, count);
  }

  [[nodiscard]] std::vector<std::byte> outcome() const {
    std::vector<std::byte> bytes;
    for (const auto part : watched_) bytes.insert(bytes.end(), part.begin(), part.end());
    return bytes;
  }

  std::size_t width;
  Random random;

 private:
  // ORC moves pairs of samples as one element, so lines start on a pair.
  template <class T>
  std::span<T> storage(std::size_t count, int alignment = std::max<int>(sizeof(T), 4)) {
    const std::size_t skew = static_cast<std::size_t>(random.between(0, 7)) * alignment;
    return {reinterpret_cast<T*>(&blocks_.emplace_back(skew + count * sizeof(T))[skew]), count};
  }

  Backend backend_;
  std::vector<std::vector<std::byte>> blocks_;
  std::vector<std::span<const std::byte>> watched_;
};

// Like a real map: gains near one over a large denominator, with ties wherever all terms but the
// first are zero.
AffineMap random_map(Random& random, int terms, int depth, int spare_bits);

void expect_scalar_bits(void (*family)(KernelCall&));

}  // namespace kernel_test
