// Looks for combing in video that is tagged as progressive.
#pragma once

#include "elements/buffers/frame.hpp"
#include "engine/cadence/scan_detection.hpp"

namespace itu {

class CombingWatch {
 public:
  // `info` must outlive this object.
  explicit CombingWatch(const GstVideoInfo& info)
      : info_{info}, comparer_{{PixelLayout{info.finfo->format}, {info.width, info.height}}} {}

  // Returns true if the frames up to this one comb.
  bool combs(GstBuffer* frame) {
    if (previous_) {
      votes_.push_back(examine_fields(comparer_,
                                      MappedFrame{previous_.get(), info_, GST_MAP_READ}.source(),
                                      MappedFrame{frame, info_, GST_MAP_READ}.source())
                           .pairing);
    }
    previous_ = seen_ < kJudged ? share(frame) : nullptr;
    seen_ = (seen_ + 1) % kOutOf;
    const ScanVotes result{votes_};
    if (!previous_) votes_.clear();
    return result.verdict != FieldPairing::whole_frames && result.agreeing >= 3;
  }

  void flush() {
    previous_.reset();
    votes_.clear();
    seen_ = 0;
  }

 private:
  // Judging every frame would cost more than converting it.
  static constexpr int kJudged = 8;
  static constexpr int kOutOf = 100;

  const GstVideoInfo& info_;
  FieldComparer comparer_;
  Owned<GstBuffer> previous_;
  std::vector<FieldPairing> votes_;
  int seen_ = 0;
};

}  // namespace itu
