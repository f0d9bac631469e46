// Runs every check of pictures on a stream in one pass, and leaves its line-up out.
#pragma once

#include "engine/qc/lineup.hpp"

namespace itu::qc {

// The lowest, mean and highest luma of a picture's tiles, in percent from black to white.
struct Brightness {
  double low = 0;
  double mean = 0;
  double high = 0;
};

class Inspector {
 public:
  explicit Inspector(ThreadPool& threads) : threads_{threads} {}

  // Call finish() first if there have been frames.
  void configure(const Format& format, const Rules& rules);
  Brightness add(const Frame& frame);
  // Ends every finding that is going on. Further frames may follow.
  void finish();
  // Does the same at the end of the stream.
  void end();

  // Returns the findings since the last call. There are none before the line-up has ended.
  std::vector<Finding> take_findings();
  [[nodiscard]] const LineupFinder& lineup() const { return lineup_; }

 private:
  // What depends on the format.
  struct Readers {
    explicit Readers(const Format& given);

    Format format;
    Converter converter;
    ColourSampler sampler;
    std::array<LumaPicture, 2> pictures;  // The first is the latest.
  };

  void make_checks();

  ThreadPool& threads_;
  Rules rules_;
  Findings findings_{rules_};
  std::optional<Readers> readers_;
  std::vector<std::unique_ptr<PictureCheck>> checks_;
  LineupFinder lineup_;
  bool has_programme_ = false;
};

}  // namespace itu::qc
