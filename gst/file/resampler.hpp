// Changes the sample rate or the channels of interleaved sound, through libswresample.
#pragma once

#include <span>
#include <vector>

#include "file/libav.hpp"

namespace itu::file {

// The output starts at the same instant as the input, so it has no delay to make up for.
class Resampler {
 public:
  struct Format {
    int rate;
    AVChannelLayout layout;
  };

  // Throws Error if the conversion is impossible.
  Resampler(Format from, Format to);

  // An empty span gives the samples that are still held.
  std::vector<double> convert(std::span<const double> samples);
  // Returns how many output samples of each channel are held.
  [[nodiscard]] FrameNumber held() const { return swr_get_delay(context_.get(), to_.rate); }

 private:
  Format from_;
  Format to_;
  AvOwned<SwrContext> context_;
};

}  // namespace itu::file
