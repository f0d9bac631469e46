// Running a pipeline to its end from a command-line program.
#pragma once

#include <gst/gst.h>

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "elements/wrappers/owned.hpp"

namespace tool {

using itu::Owned;

// Properties of an element, each as NAME=VALUE.
using UserSettings = std::vector<std::string>;

class Pipeline {
 public:
  // File names are never part of `description`: set() gives them to their elements as they are.
  explicit Pipeline(const std::string& description);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  ~Pipeline();

  [[nodiscard]] Owned<GstBus> bus() const {
    return Owned<GstBus>{gst_element_get_bus(pipeline_.get())};
  }
  // Makes an element that takes a stream and does nothing with it. Returns its pad.
  [[nodiscard]] GstPad* add_drain() const;
  [[nodiscard]] Owned<GstElement> element(const char* name) const;
  [[nodiscard]] Owned<GstPad> pad(const char* element_name, const char* pad_name) const;
  // Each throws itu::Error with the names or values that there are.
  void set(const char* element_name, const std::string& property, const std::string& value) const;
  void set(const char* element_name, const UserSettings& settings) const;

  struct Listener {
    std::function<void(GstMessage*, const std::string&)> note;  // an info or a warning
    std::function<void(const GstStructure*)> element_message;
    std::function<void()> tick;  // several times a second
    // It ends the run before the streams do.
    std::function<bool()> is_done;
  };
  // Stops the pipeline before it returns. Throws itu::Error with the first error's text, or on an
  // interrupt.
  void run(const Listener& listener = {}) const;

 private:
  void play(const Listener& listener) const;

  Owned<GstElement> pipeline_;
};

// As a PNG with square pixels, after `chain`, which is empty or ends in a link. `settings` are for
// its element named `first`.
void write_picture(GstSample* frame, const std::filesystem::path& file,
                   const std::string& chain = "", const UserSettings& settings = {});

// Makes the usual signals end run(), so that unfinished files can be removed.
void catch_interrupts();
bool was_interrupted();

}  // namespace tool
