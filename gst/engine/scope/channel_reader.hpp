// The rows of a picture as Y', Cb, Cr, R', G' or B', whichever it is coded in. Nothing is clipped.
#pragma once

#include <vector>

#include "engine/image/signal_reader.hpp"
#include "engine/scope/trace_buffer.hpp"

namespace itu {

enum class Channel { luma, cb, cr, red, green, blue };

class ChannelReader {
 public:
  // R'G'B' is shown in the matrix that is usual for it.
  ChannelReader(const Encoding& encoding, Size size, bool is_interlaced);

  void start(const SourcePlanes& picture);

  [[nodiscard]] const SignalReader& picture() const { return picture_; }
  [[nodiscard]] Matrix matrix() const { return matrix_; }
  // How many samples a row of it has.
  [[nodiscard]] int width_of(Channel channel) const;

  // The place of each sample of a picture row.
  void deflect(Channel channel, int y, Deflection deflection, std::vector<float>& places);

 private:
  [[nodiscard]] std::optional<int> component_of(Channel channel) const;
  [[nodiscard]] std::span<const Sample> row(int component, int y) const;
  void fill_pixels(int y);

  SignalReader picture_;
  bool is_interlaced_;
  Matrix matrix_;
  std::array<Vector3<double>, 6> weights_;    // of the picture's components, for each channel
  std::array<std::vector<float>, 3> pixels_;  // those components at every pixel of one row
  std::vector<float> subsampled_;
  int pixels_row_ = -1;
};

}  // namespace itu
