// The luma of a picture in 8-bit limited-range codes, at three resolutions. Most checks need no
// more than that.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/convert/converter.hpp"

namespace itu::qc {

inline constexpr float kBlackCode = 16;
inline constexpr float kCodesToWhite = 219;

class LumaPlane {
 public:
  explicit LumaPlane(Size size);

  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] std::span<const std::uint8_t> row(int y) const {
    return std::span{codes_}.subspan(std::size_t{stride_} * y, size_.width);
  }
  [[nodiscard]] SourcePlanes source() const;
  TargetPlanes target();

 private:
  Size size_;
  unsigned stride_;
  std::vector<std::uint8_t> codes_;
};

// How a picture differs from the one before, in 8-bit codes.
struct Change {
  double noise = 0;   // This is the mean absolute difference of single pixels.
  double energy = 0;  // This is the mean square of the tiles' mean absolute differences.
};

class LumaPicture {
 public:
  explicit LumaPicture(Size size);

  // Returns the converter that read() needs.
  static Converter converter_for(const Encoding& encoding, Size size);
  // Reads a picture, and compares it with `previous`.
  Change read(Converter& converter, const SourcePlanes& picture, const LumaPicture& previous);

  [[nodiscard]] const LumaPlane& full() const { return full_; }
  // This has every row, but each sample is the mean of up to four. That hides noise and saves time.
  [[nodiscard]] const LumaPlane& narrow() const { return narrow_; }
  // Each is the mean of 8 by 16 narrow samples.
  [[nodiscard]] const std::vector<float>& tiles() const { return tiles_; }
  [[nodiscard]] double mean() const { return mean_; }

 private:
  void make_narrow();
  double make_tiles(const LumaPicture& previous);

  LumaPlane full_;
  LumaPlane narrow_;
  std::vector<float> tiles_;
  double mean_ = 0;
  std::vector<std::uint16_t> column_sums_;
  std::vector<std::uint16_t> column_changes_;
};

// Returns the share of the tiles that differ by more than `tolerance` codes.
double share_changed(std::span<const float> before, std::span<const float> after, double tolerance);

}  // namespace itu::qc
