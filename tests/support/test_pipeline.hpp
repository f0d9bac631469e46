// A whole pipeline under test, from which an application takes frames.
#pragma once

#include "support/harness.hpp"

namespace support {

class TestPipeline {
 public:
  // `chain` is as in gst-launch, without a sink. A `clock` is used from `base_time` on.
  explicit TestPipeline(const std::string& chain, GstClock* clock = nullptr,
                        GstClockTime base_time = 0);
  TestPipeline(const TestPipeline&) = delete;
  TestPipeline& operator=(const TestPipeline&) = delete;
  ~TestPipeline();

  [[nodiscard]] GstElement* pipeline() const { return pipeline_.get(); }
  [[nodiscard]] Owned<GstElement> element(const char* name) const;
  void set(const char* element_name, const char* property, const std::string& value) const;
  // With a flush. False if it was refused.
  [[nodiscard]] bool seek(double rate, gint64 start, gint64 stop = -1) const;

  // Null at the end of the stream, and after an error.
  Owned<GstBuffer> pull();
  // Throws if there is none.
  reference::Picture picture();

  // Of the last frame.
  [[nodiscard]] GstSample* sample() const { return sample_.get(); }
  [[nodiscard]] GstVideoInfo info() const;
  [[nodiscard]] std::string field(const char* name) const;

  std::vector<std::string> messages(GstMessageType type) { return bus_.texts(type); }
  BusLog& bus() { return bus_; }

 private:
  Owned<GstElement> pipeline_;
  BusLog bus_;
  Owned<GstSample> sample_;
};

// Empty if it has none. The last separator is a semicolon for drop-frame.
std::string timecode_of(GstBuffer* buffer);

}  // namespace support
