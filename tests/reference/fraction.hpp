// Exact fractions for the reference, which shares no code with the plugin, not even this.
#pragma once

#include <utility>

namespace reference {

__extension__ using BigInt = __int128;

inline BigInt floor_quotient(BigInt top, BigInt bottom) {
  return top >= 0 ? top / bottom : -((bottom - 1 - top) / bottom);
}

inline BigInt common_factor(BigInt a, BigInt b) {
  while (a != 0) b = std::exchange(a, b % a);
  return b < 0 ? -b : b;
}

// `top` is the numerator and `bottom` the denominator. They are in lowest terms, and bottom > 0.
struct Fraction {
  BigInt top;
  BigInt bottom;

  Fraction(BigInt numerator = 0, BigInt denominator = 1)
      : top{numerator / common_factor(numerator, denominator)},
        bottom{denominator / common_factor(numerator, denominator)} {
    if (bottom < 0) {
      top = -top;
      bottom = -bottom;
    }
  }
  explicit operator double() const {
    return static_cast<double>(top) / static_cast<double>(bottom);
  }
};

inline Fraction operator+(Fraction a, Fraction b) {
  const BigInt bottom = a.bottom / common_factor(a.bottom, b.bottom) * b.bottom;
  return {a.top * (bottom / a.bottom) + b.top * (bottom / b.bottom), bottom};
}
inline Fraction operator*(Fraction a, Fraction b) { return {a.top * b.top, a.bottom * b.bottom}; }
inline Fraction operator-(Fraction a, Fraction b) { return a + b * -1; }
inline Fraction operator/(Fraction a, Fraction b) { return {a.top * b.bottom, a.bottom * b.top}; }

}  // namespace reference
