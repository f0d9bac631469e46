// How far a file's streams have come, beside the length that it claims.
#pragma once

#include <gst/gst.h>

#include <mutex>
#include <optional>
#include <string>

namespace tool {

// For any thread.
class Extent {
 public:
  enum class Claim { stated, estimated };

  void claim(GstClockTime length, Claim kind);
  // A buffer has passed the pad.
  void follow(GstPad* pad, const GstBuffer* buffer);

  // Up to 99.
  [[nodiscard]] int percent() const;
  // For the end. Set if every stream ended well before the claim.
  [[nodiscard]] std::optional<std::string> shortfall() const;

 private:
  mutable std::mutex mutex_;
  GstClockTime claimed_ = 0;
  Claim kind_ = Claim::estimated;
  GstClockTime reached_ = 0;
};

}  // namespace tool
