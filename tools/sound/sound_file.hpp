// Sound in a temporary file. A programme's sound is too large for memory, and retiming and loudness
// must read it more than once.
#pragma once

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <span>
#include <vector>

#include "common/console.hpp"
#include "common/pipeline.hpp"
#include "engine/standard/frame_time.hpp"

namespace tool {

// This counts the samples of one channel.
using SampleCount = itu::FrameNumber;

// The samples are interleaved, and full scale is 1. Every function throws itu::Error.
class SoundFile {
 public:
  // The file has no name in `folder`, so nothing remains even if the program is killed.
  SoundFile(std::filesystem::path folder, int rate, int channels);

  // Returns an empty file of the same format.
  [[nodiscard]] SoundFile another() const { return {folder_, rate_, channels_}; }
  [[nodiscard]] int rate() const { return rate_; }
  [[nodiscard]] int channels() const { return channels_; }
  [[nodiscard]] SampleCount length() const { return length_; }
  [[nodiscard]] SampleCount samples_in(double seconds) const {
    return static_cast<SampleCount>(seconds * rate_);
  }

  void append(std::span<const float> samples);
  // Cuts the end, or adds silence there.
  void set_length(SampleCount length);
  // Whatever lies outside the file is silence. Several threads may read at once.
  [[nodiscard]] std::vector<float> read(SampleCount first, SampleCount count) const;

 private:
  struct Close {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  std::filesystem::path folder_;
  int rate_;
  int channels_;
  SampleCount length_ = 0;
  std::unique_ptr<std::FILE, Close> file_;
};

// Calls `work(first, count)` for each block of `length` samples in turn, and shows the progress.
template <class Work>
void for_each_block(SampleCount length, Console& console, std::string_view activity, Work work) {
  constexpr SampleCount kBlock = 1 << 15;
  for (SampleCount first = 0; first < length; first += kBlock) {
    throw_if_interrupted();
    console.minor_progress(activity, static_cast<double>(first) / static_cast<double>(length));
    work(first, std::min(kBlock, length - first));
  }
}

}  // namespace tool
