#include "engine/qc/inspector.hpp"

#include <utility>

namespace itu::qc {

Inspector::Readers::Readers(const Format& given)
    : format{given},
      converter{LumaPicture::converter_for(given.encoding, given.size)},
      sampler{given.encoding, given.size},
      pictures{LumaPicture{given.size}, LumaPicture{given.size}} {}

void Inspector::configure(const Format& format, const Rules& rules) {
  checks_.clear();
  rules_ = rules;
  readers_.emplace(format);
}

void Inspector::make_checks() {
  const Format& format = readers_.value().format;
  checks_.push_back(check_levels(format, findings_, threads_));
  checks_.push_back(check_flashes(format, findings_));
  checks_.push_back(check_fields(format, findings_));
  checks_.push_back(check_repeats(findings_));
  checks_.push_back(check_stillness(findings_));
  checks_.push_back(check_borders(format, findings_));
  checks_.push_back(check_upconversion(format, findings_));
  checks_.push_back(check_timing(format, findings_));
}

Brightness Inspector::add(const Frame& frame) {
  Readers& readers = readers_.value();
  std::swap(readers.pictures[0], readers.pictures[1]);
  LumaPicture& luma = readers.pictures[0];
  const Change change = luma.read(readers.converter, frame.planes, readers.pictures[1]);
  const std::vector<float>& tiles = luma.tiles();
  const auto percent = [](double code) { return 100 * (code - kBlackCode) / kCodesToWhite; };
  const auto [low, high] = std::ranges::minmax(tiles);
  const Brightness brightness{percent(low), percent(luma.mean()), percent(high)};
  const Picture picture{frame, luma, readers.pictures[1], change,
                        brightness.high <= rules_.black_level};

  if (!lineup_.has_ended()) {
    const LineupFinder::Verdict verdict =
        lineup_.add(picture, shows_bars(readers.sampler, frame.planes));
    if (verdict.drops_undecided) {
      checks_.clear();
      findings_.take();
      has_programme_ = false;
    }
    if (verdict.is_lineup) return brightness;
  }
  if (checks_.empty()) make_checks();
  for (const std::unique_ptr<PictureCheck>& check : checks_) check->add(picture);
  has_programme_ = true;
  return brightness;
}

void Inspector::finish() {
  for (const std::unique_ptr<PictureCheck>& check : checks_) check->finish();
  checks_.clear();
}

void Inspector::end() {
  finish();
  lineup_.end();
  const std::vector<LineupPart>& parts = lineup_.parts();
  if (parts.empty() || std::exchange(has_programme_, true)) return;
  const Passage all{parts.front().first, parts.back().last};
  findings_.add({Check::freeze, all.seconds(), "s", "There is only line-up, and no programme."},
                all);
}

std::vector<Finding> Inspector::take_findings() {
  return lineup_.has_ended() ? findings_.take() : std::vector<Finding>{};
}

}  // namespace itu::qc
