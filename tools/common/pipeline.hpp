// Running a pipeline to its end from a command-line program.
#pragma once

#include <gst/gst.h>

#include <filesystem>
#include <functional>
#include <string>

#include "elements/base/owned.hpp"

namespace tool {

using itu::Owned;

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
  [[nodiscard]] Owned<GstElement> element(const char* name) const;
  [[nodiscard]] Owned<GstPad> pad(const char* element_name, const char* pad_name) const;
  void set(const char* element_name, const char* property, const std::string& value) const;

  // Of an enum. Throws itu::Refusal with the nicks that there are.
  void choose(const char* element_name, const char* property, const std::string& nick) const;

  struct Listener {
    std::function<void(GstMessage*, const std::string&)> note;  // an info or a warning
    std::function<void(const GstStructure*)> element_message;
    std::function<void()> tick;  // several times a second
  };
  // Stops the pipeline before it returns. Throws itu::Refusal with the first error's text, or on an
  // interrupt.
  void run(const Listener& listener = {}) const;

 private:
  void play(const Listener& listener) const;

  Owned<GstElement> pipeline_;
};

// As a PNG with square pixels, after `chain`, which is empty or ends in a link.
void write_picture(GstSample* frame, const std::filesystem::path& file,
                   const std::string& chain = "");

// Makes the usual signals end run(), so that unfinished files can be removed.
void catch_interrupts();
bool was_interrupted();

}  // namespace tool
