// Vectors of three and 3x3 matrices, whose elements are integers, fractions or floating point.
#pragma once

#include <array>

namespace itu {

template <class T>
using Vector3 = std::array<T, 3>;

template <class T>
struct Matrix3 {
  std::array<Vector3<T>, 3> rows{};

  static constexpr Matrix3 diagonal(const Vector3<T>& values) {
    Matrix3 result;
    for (int i = 0; i < 3; ++i) result[i][i] = values[i];
    return result;
  }
  static constexpr Matrix3 identity() { return diagonal({T{1}, T{1}, T{1}}); }

  constexpr Vector3<T>& operator[](int row) { return rows[row]; }
  constexpr const Vector3<T>& operator[](int row) const { return rows[row]; }
  friend constexpr bool operator==(const Matrix3&, const Matrix3&) = default;

  constexpr Vector3<T> operator*(const Vector3<T>& v) const {
    Vector3<T> result{};
    for (int r = 0; r < 3; ++r)
      result[r] = rows[r][0] * v[0] + rows[r][1] * v[1] + rows[r][2] * v[2];
    return result;
  }

  constexpr Matrix3 operator*(const Matrix3& other) const {
    Matrix3 result;
    for (int c = 0; c < 3; ++c) {
      const Vector3<T> column = *this * Vector3<T>{other[0][c], other[1][c], other[2][c]};
      for (int r = 0; r < 3; ++r) result[r][c] = column[r];
    }
    return result;
  }

  [[nodiscard]] constexpr Matrix3 inverse() const {
    const T determinant =
        rows[0][0] * cofactor(0, 0) + rows[0][1] * cofactor(0, 1) + rows[0][2] * cofactor(0, 2);
    Matrix3 result;
    for (int r = 0; r < 3; ++r) {
      for (int c = 0; c < 3; ++c) result[c][r] = cofactor(r, c) / determinant;
    }
    return result;
  }

  template <class U>
  [[nodiscard]] constexpr Matrix3<U> as() const {
    Matrix3<U> result;
    for (int r = 0; r < 3; ++r) {
      for (int c = 0; c < 3; ++c) result[r][c] = static_cast<U>(rows[r][c]);
    }
    return result;
  }

  [[nodiscard]] constexpr T cofactor(int r, int c) const {
    const Vector3<T>& next = rows[(r + 1) % 3];
    const Vector3<T>& last = rows[(r + 2) % 3];
    return next[(c + 1) % 3] * last[(c + 2) % 3] - next[(c + 2) % 3] * last[(c + 1) % 3];
  }
};

}  // namespace itu
