// Exact fractions, for the Recommendations' constants and everything that is derived from them.
#pragma once

#include <compare>
#include <cstdint>
#include <stdexcept>

namespace itu {

__extension__ using Int128 = __int128;

// In standard C++, std::abs and std::gcd do not accept 128-bit integers.
constexpr Int128 magnitude(Int128 value) { return value < 0 ? -value : value; }

constexpr Int128 gcd(Int128 a, Int128 b) {
  while (b != 0) {
    const Int128 rest = a % b;
    a = b;
    b = rest;
  }
  return magnitude(a);
}

// Divides, and rounds toward minus infinity. `divisor` must be positive.
template <class Integer>
constexpr Integer floor_div(Integer dividend, Integer divisor) {
  return dividend / divisor - (dividend % divisor < 0 ? 1 : 0);
}

constexpr int ceil_div(int dividend, int divisor) { return -floor_div(-dividend, divisor); }

// A fraction is always in lowest terms, with a positive denominator. An overflow throws
// std::overflow_error, and never wraps around.
class Rational {
 public:
  constexpr Rational() = default;
  constexpr Rational(Int128 whole) : num_{whole} {}
  constexpr Rational(Int128 num, Int128 den) {
    if (den == 0) throw std::domain_error{"a fraction has a zero denominator"};
    const Int128 common = den < 0 ? -gcd(num, den) : gcd(num, den);
    num_ = num / common;
    den_less_one_ = den / common - 1;
  }

  static constexpr Rational power_of_two(int exponent) {
    return exponent < 0 ? Rational{1, Int128{1} << -exponent} : Rational{Int128{1} << exponent};
  }

  [[nodiscard]] constexpr Int128 num() const { return num_; }
  [[nodiscard]] constexpr Int128 den() const { return den_less_one_ + 1; }
  [[nodiscard]] constexpr Int128 floor() const { return floor_div(num_, den()); }
  [[nodiscard]] constexpr Int128 ceil() const { return -floor_div(-num_, den()); }
  // Rounds a half upward, as the Recommendations' INT does (BT.1543 item 3.4, note 2).
  [[nodiscard]] constexpr Int128 round() const { return (*this + Rational{1, 2}).floor(); }
  [[nodiscard]] constexpr Rational abs() const { return num_ < 0 ? -*this : *this; }
  explicit constexpr operator double() const {
    return static_cast<double>(num_) / static_cast<double>(den());
  }

  constexpr Rational operator-() const { return {-num_, den()}; }
  friend constexpr Rational operator+(const Rational& a, const Rational& b) {
    const Int128 common = gcd(a.den(), b.den());
    return {sum(product(a.num_, b.den() / common), product(b.num_, a.den() / common)),
            product(a.den(), b.den() / common)};
  }
  friend constexpr Rational operator-(const Rational& a, const Rational& b) { return a + -b; }
  friend constexpr Rational operator*(const Rational& a, const Rational& b) {
    const Rational left{a.num_, b.den()};
    const Rational right{b.num_, a.den()};
    return {product(left.num_, right.num_), product(left.den(), right.den())};
  }
  friend constexpr Rational operator/(const Rational& a, const Rational& b) {
    return a * Rational{b.den(), b.num_};
  }
  constexpr Rational& operator+=(const Rational& other) { return *this = *this + other; }

  friend constexpr bool operator==(const Rational&, const Rational&) = default;
  friend constexpr std::strong_ordering operator<=>(const Rational& a, const Rational& b) {
    return (a - b).num_ <=> 0;
  }

 private:
  static constexpr Int128 product(Int128 a, Int128 b) {
    Int128 result = 0;
    if (__builtin_mul_overflow(a, b, &result)) throw std::overflow_error{"a fraction overflowed"};
    return result;
  }
  static constexpr Int128 sum(Int128 a, Int128 b) {
    Int128 result = 0;
    if (__builtin_add_overflow(a, b, &result)) throw std::overflow_error{"a fraction overflowed"};
    return result;
  }

  Int128 num_ = 0;
  // Storing the denominator less one makes the default value all zero bits. GCC 12 loses any other
  // default in nested arrays of this type.
  Int128 den_less_one_ = 0;
};

}  // namespace itu
