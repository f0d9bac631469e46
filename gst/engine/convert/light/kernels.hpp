// The kernels that take pixels along a light path, one block at a time: read the samples as R'G'B',
// run the operations, and write the results as samples.
#pragma once

#include <optional>

#include "engine/convert/light/path.hpp"
#include "engine/dsp/backend.hpp"

namespace itu {

// Each step runs over a block of this many pixels, which stays in the first-level cache. One long
// loop is slower, because its chain of dependent operations is longer than a processor looks ahead.
inline constexpr std::size_t kLightBlock = 256;

template <class Real>
struct alignas(64) PixelStrip : std::array<Real, kLightBlock> {};

template <class Real>
class PixelBlock {
 public:
  std::array<PixelStrip<Real>, 3> channels;
  // An operation in floats makes a pixel's margin negative if floats cannot be trusted with it.
  PixelStrip<Real> margins;

  // The count is rounded up to whole vectors, so kernels read and write in the margins of lines.
  void set_count(std::size_t pixels) { groups_ = (pixels + kGroup - 1) / kGroup; }
  [[nodiscard]] std::size_t count() const { return groups_ * kGroup; }

 private:
  static constexpr std::size_t kGroup = sizeof(Real) == sizeof(float) ? 128 : 16;
  std::size_t groups_ = 0;
};

struct SignalReading {
  bool is_rgb = false;
  Vector3<double> black{};      // These samples have a signal value of zero.
  Matrix3<double> to_signal{};  // This takes samples minus `black` to R'G'B'.
};

// Each result is row . R'G'B' + offset, rounded to the nearest whole number.
struct ResultWriting {
  Matrix3<double> matrix{};
  Vector3<double> offsets{};
  double limit = 32768;  // A result stays within -limit to limit - 1. Floats have this limit.
  Vector3<Sample> masks{-1, -1, -1};  // A result of floats keeps only these bits.
};

template <class Real, class Out>
struct LightSteps {
  Kernel<void(const SignalReading& how, const Lines3<const WideSample>& in,
              PixelBlock<Real>& block)>
      read_wide;
  // Returns true if it may have left a negative margin. Otherwise the margins are undefined.
  Kernel<bool(const LightPath& path, PixelBlock<Real>& block)> operate;
  // Makes `after` the difference from `before`. With `keeps_greys`, that of a grey is zero.
  Kernel<void(const PixelBlock<Real>& before, PixelBlock<Real>& after, bool keeps_greys)> subtract;
  Kernel<void(const ResultWriting& how, PixelBlock<Real>& block, const Lines3<Out>& out)> write;

  void read(const SignalReading& how, const Lines3<const WideSample>& in,
            PixelBlock<Real>& block) const {
    read_wide.run(how, in, block);
  }
};

struct FloatLightSteps : LightSteps<float, Sample> {
  Kernel<void(const SignalReading& how, const Lines3<const Sample>& in, PixelBlock<float>& block)>
      read_narrow;
  // These two are for co-sited chroma at half width. The first half of the block has the even
  // pixels, and the second half has the odd ones. Only the even pixels give chroma.
  decltype(read_narrow) read_pairs;
  decltype(write) write_pairs;

  using LightSteps::read;
  void read(const SignalReading& how, const Lines3<const Sample>& in,
            PixelBlock<float>& block) const {
    read_narrow.run(how, in, block);
  }
};

struct LightKernels {
  static LightKernels make(Backend backend);

  // These serve outputs of up to 10 bits. A processor without fused multiply-add has none.
  std::optional<FloatLightSteps> floats;
  LightSteps<double, WideSample> doubles;
};

namespace highway {
void install_light(LightKernels& table);
}  // namespace highway

}  // namespace itu
