// Harness drives one element as an application would, through caps, properties, buffers and the
// bus. It wraps GstHarness. The functions below it make the caps and the buffers for it.
#pragma once

#include <gst/check/gstharness.h>
#include <gst/video/video.h>

#include <string>
#include <vector>

#include "reference/convert.hpp"
#include "support/bus_log.hpp"

namespace support {

class Harness {
 public:
  // `element` is an element or a chain, written as for gst-launch. `in` and `out` are caps. An
  // empty `out` accepts any caps, and with an empty `in` the test calls set_input() later.
  explicit Harness(const std::string& element, const std::string& in = "",
                   const std::string& out = "");
  Harness(const Harness&) = delete;
  Harness& operator=(const Harness&) = delete;
  ~Harness();

  [[nodiscard]] GstHarness* gst_harness() const { return harness_; }
  void set(const char* property, const char* value) const;
  [[nodiscard]] std::string get(const char* property) const;
  void set_input(const std::string& caps);
  void set_output(const std::string& caps) const;

  [[nodiscard]] const GstVideoInfo& input_info() const { return input_; }
  [[nodiscard]] Owned<GstCaps> output_caps() const;
  [[nodiscard]] GstVideoInfo output_info() const;
  // The result is empty if the output's caps lack the field.
  [[nodiscard]] std::string output_field(const char* name) const;

  // Returns the next output buffer, or null if there is none. The caller keeps its reference.
  Owned<GstBuffer> push(GstBuffer* buffer) const;
  [[nodiscard]] Owned<GstBuffer> push_blank(unsigned flags = 0) const;
  void end() const { gst_harness_push_event(harness_, gst_event_new_eos()); }
  // Pushes the picture with those buffer flags, and returns the output. Throws if there is none.
  [[nodiscard]] reference::Picture convert(const reference::Picture& picture, unsigned flags = 0);

  std::vector<std::string> messages(GstMessageType type) { return bus_.texts(type); }
  BusLog& bus() { return bus_; }

 private:
  BusLog bus_{Owned<GstBus>{gst_bus_new()}};
  GstHarness* harness_;
  GstVideoInfo input_{};
};

// Returns the field's value as text, which is empty if the field is missing.
std::string field_of(const GstStructure* fields, const char* name);

// `more` holds further fields, without a leading comma. The frame rate is 25/1 unless it has one.
std::string caps(std::string_view format, int width, int height, const std::string& more = "");
std::string colour_fields(const reference::ColourSpec& spec);
GstVideoInfo video_info(const std::string& caps);

// These use the strides and offsets of the buffer's video meta, or else those of `info`.
void store(const reference::Picture& picture, GstBuffer* buffer, const GstVideoInfo& info);
reference::Picture load(GstBuffer* buffer, const GstVideoInfo& info);
Owned<GstBuffer> blank_buffer(std::size_t size, std::uint8_t fill = 0);
Owned<GstBuffer> to_buffer(const reference::Picture& picture, const GstVideoInfo& info);
std::vector<std::uint8_t> bytes_of(GstBuffer* buffer);

}  // namespace support
