// One element under test, driven as an application would: caps, properties, buffers and the bus.
#pragma once

#include <gst/check/gstharness.h>
#include <gst/video/video.h>

#include <string>
#include <vector>

#include "elements/wrappers/owned.hpp"
#include "reference/convert.hpp"
#include "support/bus_log.hpp"

namespace support {

class Harness {
 public:
  // `element`, or a chain, is as in gst-launch. An empty `out` leaves downstream open.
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
  [[nodiscard]] GstVideoInfo output_info() const;
  // Empty if the output's caps lack the field.
  [[nodiscard]] std::string output_field(const char* name) const;

  // Null if nothing came out. The caller keeps its reference to `buffer`.
  Owned<GstBuffer> push(GstBuffer* buffer) const;
  [[nodiscard]] Owned<GstBuffer> push_blank(unsigned flags = 0) const;
  void end() const { gst_harness_push_event(harness_, gst_event_new_eos()); }
  // Throws if nothing came out.
  [[nodiscard]] reference::Picture convert(const reference::Picture& picture, unsigned flags = 0);

  std::vector<std::string> messages(GstMessageType type) { return bus_.texts(type); }
  BusLog& bus() { return bus_; }

 private:
  BusLog bus_{Owned<GstBus>{gst_bus_new()}};
  GstHarness* harness_;
  GstVideoInfo input_{};
};

// Empty if the field is missing.
std::string field_of(const GstStructure* fields, const char* name);

// `more` is further fields, without a leading comma.
std::string caps(std::string_view format, int width, int height, const std::string& more = "");
std::string colour_fields(const reference::ColourSpec& side);

// In the default layout, or that of the buffer's video meta.
void store(const reference::Picture& picture, GstBuffer* buffer, const GstVideoInfo& info);
reference::Picture load(GstBuffer* buffer, const GstVideoInfo& info);
Owned<GstBuffer> blank_buffer(std::size_t size, std::uint8_t fill = 0);
Owned<GstBuffer> to_buffer(const reference::Picture& picture, const GstVideoInfo& info);
std::vector<std::uint8_t> bytes_of(GstBuffer* buffer);

}  // namespace support
