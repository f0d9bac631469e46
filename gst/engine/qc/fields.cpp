// Compares the motion between fields with the tags: their order, combing in progressive video, and
// progressive pictures or 2:3 pull-down in interlaced video.
#include <deque>

#include <cmath>
#include "engine/base/text.hpp"
#include "engine/cadence/scan_detection.hpp"
#include "engine/cadence/tracker.hpp"
#include "engine/qc/picture_check.hpp"

namespace itu::qc {
namespace {

Finding describe_breaks(const Run& run) {
  return {Check::cadence, static_cast<double>(run.votes), "breaks",
          run.votes == 1
              ? "The 2:3 cadence breaks, as it does where film is cut after pull-down."
              : formatted("The 2:3 cadence breaks {} times, as after a change of speed or rate.",
                          run.votes)};
}

// Finds film frames in the fields of interlaced video.
class FilmFinder {
 public:
  FilmFinder(const Format& format, Findings& findings)
      : allows_pulldown_{format.rate.round() == 30},
        whole_frames_{findings,
                      {findings.rules().scan_seconds, 12, 0.9, 6},
                      [](const Run& run) {
                        return Finding{Check::scan, run.seconds(), "s",
                                       "The video is tagged as interlaced, but its pictures are "
                                       "progressive, as PsF and film are."};
                      }},
        pulldown_{findings,
                  {findings.rules().scan_seconds, 12, 0.8, 8},
                  [is_hd = format.size.height == 1080](const Run& run) {
                    return Finding{Check::cadence,
                                   run.seconds(),
                                   "s",
                                   "The video is film with 2:3 pull-down.",
                                   {"", is_hd && run.is_whole_stream ? "1080p23.98" : ""}};
                  }},
        breaks_{findings, {.longest_pause = 1}, describe_breaks} {}

  // `metrics` describes the field before this one.
  void add(const std::optional<FieldMetrics>& metrics, const Place& frame, FieldPairing pairing) {
    if (!tracker_) {
      std::vector cadences{&cadence_of(CadenceChoice::two_two)};
      if (allows_pulldown_)
        cadences.insert(cadences.begin(), {&cadence_of(CadenceChoice::two_three),
                                           &cadence_of(CadenceChoice::advanced)});
      tracker_.emplace(cadences, PulldownUnit::fields);
    }
    fields_.push_back({frame, pairing});
    tracker_->add(metrics, {});
    take_groups(false);
  }

  void finish() {
    if (tracker_) take_groups(true);
    tracker_.reset();
    fields_.clear();
    whole_frames_.finish();
    pulldown_.finish();
    breaks_.finish();
    break_.reset();
  }

 private:
  struct Field {
    Place frame;
    FieldPairing pairing;
  };

  void take_groups(bool is_ending) {
    while (const std::optional<FieldGroup> group = tracker_.value().next(is_ending)) {
      judge(*group, {fields_.front().frame, fields_.at(group->fields - 1).frame},
            fields_.at(group->fields - 1).pairing);
      fields_.erase(fields_.begin(), fields_.begin() + group->fields);
    }
  }

  void judge(const FieldGroup& group, const Passage& passage, FieldPairing pairing) {
    if (group.follows_break && pulldown_.has_run() && !break_) {
      break_ = passage.first;
      frames_after_break_ = 0;
    }
    if (!break_) breaks_.abstain(passage.last);
    const bool is_film = group.cadence != nullptr;
    if (is_film && !group.is_detected) {
      whole_frames_.abstain(passage.last);
      return pulldown_.abstain(passage.last);
    }
    const bool is_pulldown = is_film && group.cadence->period() > 2;
    // To the tracker, fields in the wrong order look like pairs.
    const bool is_whole = is_film && !is_pulldown && pairing != FieldPairing::interlaced;
    is_whole ? whole_frames_.vote_for(passage) : whole_frames_.vote_against(passage.last);
    is_pulldown ? pulldown_.vote_for(passage) : pulldown_.vote_against(passage.last);
    // The end of the film is no break, so the cadence must go on for a whole cycle.
    constexpr int kFramesInCycle = 4;
    if (!pulldown_.has_run()) break_.reset();
    if (!break_ || !is_pulldown || ++frames_after_break_ < kFramesInCycle) return;
    breaks_.vote(true, *break_);
    break_.reset();
  }

  bool allows_pulldown_;
  RunFinder whole_frames_;
  RunFinder pulldown_;
  RunFinder breaks_;
  std::optional<CadenceTracker> tracker_;
  std::deque<Field> fields_;  // The tracker has not yet decided about these.
  std::optional<Place> break_;
  int frames_after_break_ = 0;
};

class FieldCheck final : public PictureCheck {
 public:
  FieldCheck(const Format& format, Findings& findings)
      : format_{format},
        film_{format, findings},
        wrong_order_{findings,
                     {0, findings.rules().field_order_frames, 0.8, 3},
                     [this](const Run& run) { return describe_order(run); }},
        combing_{
            findings, {0, 5, 0.3, 8}, [this](const Run& run) { return describe_combing(run); }} {}

  void add(const Picture& picture) override {
    constexpr int kLeastSize = 16;
    const LumaPlane& plane = picture.luma.narrow();
    if (std::min(plane.size().width, plane.size().height) < kLeastSize) return;
    if (!comparer_)
      comparer_.emplace(FrameLayout{PixelLayout{GST_VIDEO_FORMAT_GRAY8}, plane.size()});
    const bool follows_like = last_ && last_->order == picture.order && !last_->repeats_field;
    if (!follows_like) film_.finish();
    if (follows_like) {
      compare(*last_, picture);
    } else if (picture.order) {
      for (int field = 0; field < 2; ++field) film_.add({}, picture.place, FieldPairing::no_motion);
    }
    last_ = picture;
  }

  void finish() override {
    // No later frame can show that the last one is combed.
    if (last_ && is_combed_ && combing_.has_run()) combing_.vote(true, last_->place);
    film_.finish();
    wrong_order_.finish();
    combing_.finish();
  }

 private:
  // FieldEvidence::order must be at least so far from zero.
  static constexpr double kLeastOrder = 0.15;
  // This is in samples of a field, and is more than one tile of FieldComparer.
  static constexpr double kLeastMovingArea = 700;

  void compare(const Frame& earlier, const Picture& later) {
    const SourcePlanes before = later.previous.narrow().source();
    const SourcePlanes now = later.luma.narrow().source();
    FieldEvidence evidence = examine_fields(comparer_.value(), before, now);
    // The digits of a burnt-in clock do not move, but change at random.
    const double moving_area =
        std::pow(evidence.top_first.change / evidence.top_first.peak_energy, 2);
    if (evidence.pairing >= FieldPairing::interlaced && moving_area < kLeastMovingArea)
      evidence.pairing = FieldPairing::no_motion;
    if (!later.order) return judge_combing(evidence, earlier.place, later.place);

    tagged_ = *later.order;
    const bool is_top_first = tagged_ == FieldOrder::top_first;
    const double agreement = is_top_first ? evidence.order : -evidence.order;
    if (evidence.pairing < FieldPairing::interlaced || std::abs(agreement) < kLeastOrder) {
      wrong_order_.abstain(later.place);
    } else if (agreement < 0) {
      wrong_order_.vote_for({earlier.place, later.place});
    } else {
      wrong_order_.vote_against(later.place);
    }
    // One of the two comparisons that the tracker needs may have been made already.
    film_.add(is_top_first ? evidence.top_first
                           : comparer_.value().compare(before, before, now, Parity::bottom),
              later.place, evidence.pairing);
    film_.add(comparer_.value().compare(before, now, now, opposite(first_parity(tagged_))),
              later.place, evidence.pairing);
  }

  // The frame that is combed is the one whose field lies between the other two in time.
  void judge_combing(const FieldEvidence& evidence, const Place& earlier, const Place& later) {
    is_combed_ = evidence.pairing >= FieldPairing::interlaced;
    if (evidence.pairing == FieldPairing::no_motion) return combing_.abstain(later);
    if (!is_combed_) return combing_.vote_against(later);
    combing_.vote(true, evidence.order >= 0 ? earlier : later, evidence.order);
  }

  [[nodiscard]] Cure cure(const Run& run, FieldOrder true_order) const {
    if (!run.is_whole_stream) return {};
    return {true_order == FieldOrder::top_first ? "--set in-scan=tff" : "--set in-scan=bff",
            format_.best_system};
  }

  [[nodiscard]] Finding describe_order(const Run& run) const {
    const bool is_top = tagged_ == FieldOrder::top_first;
    return {Check::field_order, run.seconds(), "s",
            formatted("The tags say {} field first, but the motion says {}, so it will judder.",
                      is_top ? "top" : "bottom", is_top ? "bottom" : "top"),
            cure(run, is_top ? FieldOrder::bottom_first : FieldOrder::top_first)};
  }

  [[nodiscard]] Finding describe_combing(const Run& run) const {
    return {Check::scan, run.seconds(), "s",
            "The video is tagged as progressive, but moving edges are combed, as in interlace.",
            cure(run, run.total >= 0 ? FieldOrder::top_first : FieldOrder::bottom_first)};
  }

  const Format& format_;
  FilmFinder film_;
  RunFinder wrong_order_;
  RunFinder combing_;
  std::optional<FieldComparer> comparer_;
  std::optional<Frame> last_;
  FieldOrder tagged_ = FieldOrder::top_first;
  bool is_combed_ = false;
};

}  // namespace

std::unique_ptr<PictureCheck> check_fields(const Format& format, Findings& findings) {
  return std::make_unique<FieldCheck>(format, findings);
}

}  // namespace itu::qc
