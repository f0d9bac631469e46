#include "engine/verify/pip_finder.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

namespace itu {

// A search looks this many lengths of a pip to either side of a peak.
constexpr int kMargin = 3;

PipFinder::PipFinder(int sample_rate)
    : sample_rate_{sample_rate},
      length_{std::max<std::ptrdiff_t>(
          static_cast<std::ptrdiff_t>((sync::kPipSeconds * sample_rate).round()), 1)} {}

void PipFinder::add(std::span<const float> samples, Nanoseconds time) {
  // Containers round timestamps to as much as a millisecond.
  if (run_ && std::abs(time - run_->time_of(run_length_)) > kSecond / 1000) finish();
  if (!run_) {
    run_ = Timeline{sample_rate_, 0, time};
    run_length_ = 0;
    first_kept_ = -(kMargin + 1) * length_;
    kept_.assign(-first_kept_, 0);
  }
  kept_.insert(kept_.end(), samples.begin(), samples.end());
  run_length_ += std::ssize(samples);
  if (std::ssize(kept_) > 50 * length_) search();
}

const std::vector<SyncMark>& PipFinder::finish() {
  if (!run_) return pips_;
  kept_.resize(kept_.size() + (kMargin + 2) * length_);
  search();
  run_.reset();
  return pips_;
}

void PipFinder::search() {
  std::vector<double> energy(kept_.size() - length_);
  double sum = 0;
  for (std::ptrdiff_t i = 0; i < std::ssize(kept_); ++i) {
    if (i >= length_) {
      energy[i - length_] = sum;
      sum -= double{kept_[i - length_]} * kept_[i - length_];
    }
    sum += double{kept_[i]} * kept_[i];
  }
  std::ptrdiff_t from = kMargin * length_;
  for (; from + kMargin * length_ <= std::ssize(energy); from += length_) {
    const auto part = energy.begin() + from;
    examine(energy, std::max_element(part, part + length_) - energy.begin());
  }
  const std::ptrdiff_t done = from - kMargin * length_;
  kept_.erase(kept_.begin(), kept_.begin() + done);
  first_kept_ += done;
}

// `energy[i]` is that of the window that starts at sample i.
void PipFinder::examine(std::span<const double> energy, std::ptrdiff_t peak) {
  constexpr double kQuietestPower = 1e-8;
  const double height = energy[peak];
  const double floor = std::max(energy[peak - 3 * length_ / 2], energy[peak + 3 * length_ / 2]);
  if (!(height > kQuietestPower * static_cast<double>(length_)) || !(floor < height / 4)) return;
  const std::span around = energy.subspan(peak - length_, 2 * length_ + 1);
  if (std::ranges::max_element(around) != around.begin() + length_) return;

  // The centre of gravity of the triangle's upper half is the start of the pip.
  double weights = 0;
  double moments = 0;
  for (std::ptrdiff_t i = -length_; i <= length_; ++i) {
    const double weight = std::max(energy[peak + i] - (height + floor) / 2, 0.0);
    weights += weight;
    moments += weight * static_cast<double>(i);
  }
  const std::ptrdiff_t start = peak + std::lround(moments / weights);
  const std::int64_t in_run = first_kept_ + start;
  // A pip that the start or the end of the sound has cut short would be placed wrongly.
  const std::int64_t slack = sample_rate_ / 2000;
  if (in_run < -slack || in_run + length_ > run_length_ + slack) return;
  if (const std::optional<int> number = number_of(std::span{kept_}.subspan(start, length_)))
    pips_.push_back({*number, run_.value().time_of(in_run)});
}

// The pitch may be up to 5% off, because a change between 24 and 25 frames/s moves it by 4%.
std::optional<int> PipFinder::number_of(std::span<const float> pip) const {
  double energy = 0;
  for (const float sample : pip) energy += double{sample} * sample;
  for (int number = 0; number < sync::kMarks; ++number) {
    const int nominal = sync::kPipHertz.at(number);
    for (int hertz = nominal - nominal / 100 * 5; hertz <= nominal * 21 / 20; hertz += 5) {
      const std::complex step = std::polar(1.0, 2 * std::numbers::pi * hertz / sample_rate_);
      std::complex<double> sum;
      for (const float sample : pip) sum = sum * step + double{sample};
      const double share_of_energy = 2 * std::norm(sum) / static_cast<double>(length_) / energy;
      if (share_of_energy > 0.7) return number;
    }
  }
  return std::nullopt;
}

}  // namespace itu
