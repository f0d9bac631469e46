// A whole pipeline under test. It plays into an appsink named `sink`, from which the test pulls.
#pragma once

#include "support/harness.hpp"

namespace support {

class TestPipeline {
 public:
  // `chain` is written as for gst-launch, without a sink. If there is a `clock`, the pipeline runs
  // on it, with that base time.
  explicit TestPipeline(const std::string& chain, GstClock* clock = nullptr,
                        GstClockTime base_time = 0);
  TestPipeline(const TestPipeline&) = delete;
  TestPipeline& operator=(const TestPipeline&) = delete;
  ~TestPipeline();

  [[nodiscard]] GstElement* pipeline() const { return pipeline_.get(); }
  [[nodiscard]] Owned<GstElement> element(const char* name) const;
  void set(const char* element_name, const char* property, const std::string& value) const;
  // Makes a flushing seek, in nanoseconds. Returns false if it was refused.
  [[nodiscard]] bool seek(double rate, gint64 start, gint64 stop = -1) const;

  // Returns null at the end of the stream, and after an error.
  Owned<GstBuffer> pull();
  // Pulls the next frame as a picture. Throws if there is none.
  reference::Picture picture();
  // Pulls and drops frames until the stream ends or fails.
  void drain() {
    while (pull()) {
    }
  }

  // These describe the last frame that was pulled.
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

// The result is empty if there is no timecode. Its last separator is a semicolon for drop-frame.
std::string timecode_of(GstBuffer* buffer);

}  // namespace support
