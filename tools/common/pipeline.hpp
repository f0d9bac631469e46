// Builds a GStreamer pipeline and runs it to its end, for a command-line program.
#pragma once

#include <gst/gst.h>

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "elements/wrappers/owned.hpp"

namespace tool {

using itu::Owned;

// Each string sets one property of an element, and has the form NAME=VALUE.
using PropertySettings = std::vector<std::string>;

class Pipeline {
 public:
  using MessageHandler = std::function<void(const GstStructure* fields)>;
  // It may replace the buffer.
  using BufferHandler = std::function<void(GstPad* pad, Owned<GstBuffer>& buffer)>;
  using EventHandler = std::function<void(GstEvent* event)>;

  // run() calls these on its own thread. Any of them may be empty.
  struct Callbacks {
    std::function<void(GstMessage*, const std::string& text)> on_note{};  // An info or a warning.
    MessageHandler on_element_message{};
    std::function<void()> on_tick{};  // This is called at least ten times a second.
    std::function<bool()> is_done{};  // If this returns true, the run ends before the streams do.
  };

  // `description` is in the syntax of gst-launch. Never put a file name in it, because that would
  // need quoting. Give file names to set(), which passes them on unchanged.
  explicit Pipeline(const std::string& description);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  ~Pipeline();

  // Adds an element that discards a stream, and returns its sink pad.
  [[nodiscard]] GstPad* add_fakesink() const;
  [[nodiscard]] Owned<GstElement> element(const char* name) const;
  [[nodiscard]] Owned<GstPad> pad(const char* element_name, const char* pad_name) const;
  // A wrong name or value throws an itu::Error that lists the right ones.
  void set(const char* element_name, const std::string& property, const std::string& value) const;
  void set(const char* element_name, const PropertySettings& settings) const;

  // Runs `work` on the caller's thread, which may be any. If it throws, the run ends with that
  // error.
  bool guarded(const std::function<void()>& work) const;

  // These call `handler` on a streaming thread, under guarded(). They do so for each element
  // message of that name, for each buffer that leaves the element or the source pad, and for each
  // event that goes with those buffers.
  void on_sync_message(const char* name, MessageHandler handler) const;
  void on_output_buffer(const char* element_name, BufferHandler handler) const;
  void on_buffer(GstPad* pad, BufferHandler handler) const;
  void on_event(GstPad* pad, EventHandler handler) const;

  // Plays the pipeline, and always stops it before returning. Throws itu::Error with the text of
  // the first error, or if the program is interrupted.
  void run(const Callbacks& callbacks) const;
  // Does the same with one frame, which goes to an appsrc named `in`.
  void run_on(GstSample* frame) const;

 private:
  using Probe = std::function<GstPadProbeReturn(GstPad*, GstPadProbeInfo*)>;
  static void add_probe(GstPad* pad, GstPadProbeType type, Probe probe);

  Owned<GstElement> pipeline_;
  Owned<GstBus> inbox_{gst_bus_new()};  // run() reads the pipeline's messages from here.
};

// Pairs a buffer with the current caps of the pad that it is passing.
Owned<GstSample> sample_of(GstPad* pad, GstBuffer* buffer);

// Writes a frame as a PNG with square pixels. The frame first passes through `chain`, which is
// empty or ends in "!". `settings` are for the element of that chain that is named `first`.
void write_png(GstSample* frame, const std::filesystem::path& file, const std::string& chain = "",
               const PropertySettings& settings = {});

// Makes SIGINT, SIGTERM, SIGHUP and SIGPIPE end run(), so that unfinished files are removed.
void catch_interrupts();
bool was_interrupted();
void throw_if_interrupted();

}  // namespace tool
