// Reads a picture's samples, and says which signal values they stand for.
#pragma once

#include "engine/base/matrix3.hpp"
#include "engine/image/encoding.hpp"
#include "engine/image/rows.hpp"

namespace itu {

// SampleScale in floating point: signal = gain * sample + offset.
struct SignalScale {
  double gain = 0;
  double offset = 0;
  double codes = 0;  // A signal value of one spans this many codes.

  [[nodiscard]] double operator()(double sample) const { return gain * sample + offset; }
};

class SignalReader {
 public:
  SignalReader(const Encoding& encoding, Size size);

  void start(const SourcePlanes& picture) { reader_.start(picture); }

  [[nodiscard]] const Encoding& encoding() const { return encoding_; }
  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] int components() const { return encoding_.layout.has(1) ? 3 : 1; }
  [[nodiscard]] const SignalScale& scale(int component) const { return scales_.at(component); }
  // The matrices from R'G'B' to the picture's components, and back.
  [[nodiscard]] const Matrix3<double>& from_rgb() const { return from_rgb_; }
  [[nodiscard]] const Matrix3<double>& to_rgb() const { return to_rgb_; }

  // `y` counts the component's own rows. The line is valid until that component's next row is read.
  [[nodiscard]] std::span<const Sample> row(int component, int y) const {
    return reader_.row(component, y);
  }

 private:
  Encoding encoding_;
  Size size_;
  RowReader reader_;
  std::array<SignalScale, 3> scales_;
  Matrix3<double> from_rgb_;
  Matrix3<double> to_rgb_;
};

}  // namespace itu
