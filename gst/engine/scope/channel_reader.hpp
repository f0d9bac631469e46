// Reads the rows of a picture as Y', Cb, Cr, R', G' or B', whichever colour model it is coded in.
// Nothing is clipped.
#pragma once

#include <vector>

#include "engine/image/signal_reader.hpp"
#include "engine/scope/trace_buffer.hpp"

namespace itu {

enum class Channel { luma, cb, cr, red, green, blue };

// Maps R', G' and B' together to a position along one axis, as a Deflection does for one value.
struct RgbDeflection {
  Vector3<double> gains{};
  double offset = 0;
};

class ChannelReader {
 public:
  ChannelReader(const Encoding& encoding, Size size, bool is_interlaced);

  void start(const SourcePlanes& picture);

  [[nodiscard]] const SignalReader& picture() const { return picture_; }
  // The stream's matrix. For R'G'B' it is the usual matrix for the primaries and the size.
  [[nodiscard]] Matrix matrix() const { return matrix_; }
  // Returns the number of samples in one row of a channel.
  [[nodiscard]] int width_of(Channel channel) const;

  // These give each sample of picture row `y` its position on the display. The result may refer to
  // `scratch`, and is valid until another row is read.
  Positions read_positions(Channel channel, int y, Deflection deflection,
                           std::vector<float>& scratch);
  Positions read_positions(const RgbDeflection& deflection, int y);

 private:
  [[nodiscard]] std::optional<int> component_of(Channel channel) const;
  [[nodiscard]] std::span<const Sample> row(int component, int y) const;
  void fill_pixels(int y);
  Positions mix_pixels(const Vector3<double>& weights, double offset, int y);

  const ScopeKernels& kernels_ = kernels_of<ScopeKernels>();
  SignalReader picture_;
  bool is_interlaced_;
  Matrix matrix_;
  std::array<Vector3<double>, 6> weights_;    // for each channel, the weight of each component
  std::array<std::vector<float>, 3> pixels_;  // the components at every pixel of pixels_row_
  std::vector<float> subsampled_;
  int pixels_row_ = -1;
};

}  // namespace itu
