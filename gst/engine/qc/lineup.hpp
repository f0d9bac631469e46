// Recognises the bars, slate and black that go ahead of a programme.
#pragma once

#include "engine/qc/colour_samples.hpp"
#include "engine/qc/picture_check.hpp"

namespace itu::qc {

enum class LineupKind { bars, slate, black };

struct LineupPart : Passage {
  LineupKind kind = LineupKind::bars;

  [[nodiscard]] Record record() const;
};

// Returns true if the picture has yellow, cyan, green, magenta, red and blue bars, in that order.
bool shows_bars(ColourSampler& sampler, const SourcePlanes& picture);

// Only what follows tells a slate from the start of a programme. Such frames are therefore
// undecided at first, and the caller checks them in case they are programme.
class LineupFinder {
 public:
  struct Verdict {
    bool drops_undecided = false;  // The undecided frames before this one were line-up.
    bool is_lineup = false;
  };

  // Call this only until has_ended().
  Verdict add(const Picture& picture, bool is_bars);
  // Makes programme of any undecided frames.
  void end() { has_ended_ = true; }

  [[nodiscard]] bool has_ended() const { return has_ended_; }
  [[nodiscard]] const std::vector<LineupPart>& parts() const { return parts_; }

 private:
  struct Undecided : Passage {
    bool is_still = true;  // A slate with a clock is not.
  };

  [[nodiscard]] bool has(LineupKind kind) const;
  void add_part(LineupKind kind, const Passage& passage);
  bool accept_undecided();
  void add_undecided(const Picture& picture);
  Verdict add_after_bars(const Picture& picture);

  std::vector<LineupPart> parts_;
  std::optional<Undecided> undecided_;
  std::vector<float> first_tiles_;  // These are of the first undecided frame.
  bool has_ended_ = false;
};

}  // namespace itu::qc
