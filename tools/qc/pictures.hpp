// Makes the small pictures of a report.
#pragma once

#include "common/file_source.hpp"
#include "qc/file_report.hpp"

namespace tool {

// Takes evenly spaced thumbnails from frames as they pass.
class ThumbnailStrip {
 public:
  // The length is zero if it is unknown.
  explicit ThumbnailStrip(itu::Nanoseconds length);

  void add(GstPad* pad, GstBuffer* frame);
  [[nodiscard]] const std::vector<Thumbnail>& thumbnails() const { return thumbnails_; }

 private:
  double interval_;  // in seconds
  std::vector<Thumbnail> thumbnails_;
};

// Gives findings their first frames. Only so many get one, and failures come first.
void add_finding_pictures(const InputFile& input, FileReport& report);

}  // namespace tool
