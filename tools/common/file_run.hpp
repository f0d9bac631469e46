// A file's first video stream, run through a chain, with its progress and notes on the console.
#pragma once

#include <atomic>
#include <optional>
#include <set>

#include "common/console.hpp"
#include "common/files.hpp"
#include "common/pipeline.hpp"
#include "common/quicktime_tags.hpp"

namespace tool {

std::string describe(GstCaps* caps);

class FileRun {
 public:
  // `chain` starts with an element named `first`. `activity` is a word such as "Converting".
  FileRun(const fs::path& input, const std::string& chain, std::string activity);
  FileRun(const FileRun&) = delete;
  FileRun& operator=(const FileRun&) = delete;
  virtual ~FileRun() = default;

 protected:
  // Stops the pipeline before it returns. Throws itu::Refusal with one line for the user.
  void run();

  // These three are called on streaming threads.
  virtual void on_caps(GstCaps* /*caps*/) {}
  virtual void on_tags(const GstTagList* /*tags*/) {}
  // A stream besides the video. False if it is left out.
  virtual bool take_stream(GstPad* /*pad*/) { return true; }

  [[nodiscard]] virtual bool prints(const std::string& /*note*/) const { return true; }
  virtual void on_message(const GstStructure* /*fields*/) {}

  Pipeline& pipeline() { return pipeline_; }
  Console& console() { return console_; }
  [[nodiscard]] long frames() const { return frames_; }
  [[nodiscard]] int percent() const { return percent_; }
  // Set if the video ended well before the file's stated duration.
  [[nodiscard]] std::optional<std::string> shortfall() const;

 private:
  static void on_stream(GstElement* decoder, GstPad* pad, FileRun* self);
  static void on_last_stream(GstElement* decoder, FileRun* self);
  void on_event(Owned<GstEvent>& event);
  void on_frame(Owned<GstBuffer>& frame);
  void on_note(GstMessage* message, const std::string& text);

  std::string activity_;
  Console console_;
  QuickTimeTags true_tags_;
  std::string found_;
  std::set<std::string> notes_;
  bool noted_properties_ = false;
  GstClockTime next_time_ = 0;
  GstClockTime duration_ = 0;
  std::atomic<long> frames_ = 0;
  std::atomic<int> percent_ = 0;
  std::atomic<bool> left_streams_out_ = false;
  Pipeline pipeline_;
  Owned<GstPad> sink_;
};

}  // namespace tool
