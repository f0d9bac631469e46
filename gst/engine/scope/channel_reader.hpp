// Reads the rows of a picture as Y', Cb, Cr, R', G' or B', whichever colour model it is coded in.
// Nothing is clipped.
#pragma once

#include <vector>

#include "engine/image/signal_reader.hpp"
#include "engine/scope/trace_buffer.hpp"

namespace itu {

enum class Channel { luma, cb, cr, red, green, blue };

class ChannelReader {
 public:
  ChannelReader(const Encoding& encoding, Size size, bool is_interlaced);

  void start(const SourcePlanes& picture);

  [[nodiscard]] const SignalReader& picture() const { return picture_; }
  // The stream's matrix. For R'G'B' it is the usual matrix for the primaries and the size.
  [[nodiscard]] Matrix matrix() const { return matrix_; }
  // Returns the number of samples in one row of a channel.
  [[nodiscard]] int width_of(Channel channel) const;

  // Gives each sample of picture row `y` its position on the display.
  void read_positions(Channel channel, int y, Deflection deflection, std::vector<float>& positions);

 private:
  [[nodiscard]] std::optional<int> component_of(Channel channel) const;
  [[nodiscard]] std::span<const Sample> row(int component, int y) const;
  void fill_pixels(int y);

  SignalReader picture_;
  bool is_interlaced_;
  Matrix matrix_;
  std::array<Vector3<double>, 6> weights_;    // for each channel, the weight of each component
  std::array<std::vector<float>, 3> pixels_;  // the components at every pixel of pixels_row_
  std::vector<float> subsampled_;
  int pixels_row_ = -1;
};

}  // namespace itu
