#include "engine/qc/lineup.hpp"

#include <utility>

namespace itu::qc {
namespace {

// These are in seconds. A sync flash may interrupt the black.
constexpr double kLongestFlash = 0.2;
constexpr double kShortestSlate = 1;
constexpr double kLongestSlate = 30;
constexpr double kLongestBlack = 10;

// Returns a digit whose bits are G', R' and B', or a space if the colour is not that of a bar.
char bar_colour(const Rgb& colour) {
  const auto is_clear = [](float value) { return value < 0.15F || value > 0.5F; };
  if (!std::ranges::all_of(colour, is_clear)) return ' ';
  const auto bit = [&](int channel) { return colour.at(channel) > 0.5F ? 1 : 0; };
  return static_cast<char>('0' + 4 * bit(1) + 2 * bit(0) + bit(2));
}

bool is_on_the_hour(const Picture& picture) {
  if (!picture.timecode) return false;
  const Timecode& label = picture.timecode->label;
  return label.minutes + label.seconds + label.frames == 0;
}

}  // namespace

Record LineupPart::record() const {
  constexpr std::array kNames{"bars", "slate", "black"};
  return Record{{"part", std::string{kNames.at(static_cast<std::size_t>(kind))}}} +
         Passage::record();
}

// An ident may cover one of the rows.
bool shows_bars(ColourSampler& sampler, const SourcePlanes& picture) {
  constexpr int kNarrowestBar = 4;  // in points of the grid
  int rows_with_bars = 0;
  for (const int percent : {12, 25, 38, 50}) {
    std::string bars;
    char last = ' ';
    int width = 0;
    for (const Rgb& point :
         sampler.read_row(picture, percent * ColourSampler::kGrid.height / 100)) {
      const char colour = bar_colour(point);
      width = std::exchange(last, colour) == colour ? width + 1 : 1;
      if (width == kNarrowestBar) bars += colour;
    }
    rows_with_bars += bars.find("654321") != std::string::npos ? 1 : 0;
  }
  return rows_with_bars >= 2;
}

bool LineupFinder::has(LineupKind kind) const {
  return std::ranges::count(parts_, kind, &LineupPart::kind) > 0;
}

void LineupFinder::add_part(LineupKind kind, const Passage& passage) {
  if (parts_.empty() || parts_.back().kind != kind) parts_.push_back({passage, kind});
  parts_.back().last = passage.last;
}

bool LineupFinder::accept_undecided() {
  if (!undecided_) return false;
  const bool is_slate = !parts_.empty() && undecided_->seconds() > kLongestFlash;
  add_part(is_slate ? LineupKind::slate : LineupKind::black, *undecided_);
  undecided_.reset();
  return true;
}

void LineupFinder::add_undecided(const Picture& picture) {
  if (!undecided_) {
    undecided_ = Undecided{{picture.place, picture.place}};
    first_tiles_ = picture.luma.tiles();
  }
  undecided_->last = picture.place;
}

LineupFinder::Verdict LineupFinder::add_after_bars(const Picture& picture) {
  constexpr double kTolerance = 6;  // in 8-bit codes
  constexpr double kLargestClock = 0.2;
  const double changed =
      undecided_ ? share_changed(first_tiles_, picture.luma.tiles(), kTolerance) : 0;
  // Only a slate that is quite still may cut straight to the programme.
  const bool ends_slate = undecided_ && undecided_->is_still && undecided_->lasts(kShortestSlate) &&
                          changed > kLargestClock;
  const bool is_start = is_on_the_hour(picture);
  const bool drops = (picture.is_black || ends_slate || is_start) && accept_undecided();
  if (is_start || (ends_slate && !picture.is_black)) {
    end();
  } else if (picture.is_black) {
    has_ended_ = parts_.back().kind == LineupKind::black && parts_.back().lasts(kLongestBlack);
    if (!has_ended_) add_part(LineupKind::black, {picture.place, picture.place});
  } else {
    add_undecided(picture);
    Undecided& frames = undecided_.value();
    frames.is_still &= changed == 0;
    has_ended_ = changed > kLargestClock ||
                 frames.seconds() > (has(LineupKind::slate) ? kLongestFlash : kLongestSlate);
  }
  return {drops, picture.is_black && !has_ended_};
}

LineupFinder::Verdict LineupFinder::add(const Picture& picture, bool is_bars) {
  if (is_bars && !has(LineupKind::slate)) {
    const bool drops = accept_undecided();
    add_part(LineupKind::bars, {picture.place, picture.place});
    return {drops, true};
  }
  if (!parts_.empty()) return add_after_bars(picture);
  add_undecided(picture);
  has_ended_ = !picture.is_black || undecided_.value().seconds() > kLongestBlack;
  return {};
}

}  // namespace itu::qc
