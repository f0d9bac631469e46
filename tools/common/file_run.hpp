// A file's first video stream, run through a chain, with its progress and notes on the console.
#pragma once

#include <atomic>
#include <optional>

#include "common/console.hpp"
#include "common/early_errors.hpp"
#include "common/extent.hpp"
#include "common/files.hpp"
#include "common/pipeline.hpp"
#include "common/quicktime_tags.hpp"

namespace tool {

std::string describe(GstCaps* caps);

class FileRun {
 public:
  // `chain` starts with an element named `first`, which gets `settings`. `activity` is a word such
  // as "Converting".
  FileRun(const fs::path& input, const std::string& chain, const UserSettings& settings,
          std::string activity);
  FileRun(const FileRun&) = delete;
  FileRun& operator=(const FileRun&) = delete;
  virtual ~FileRun() = default;

 protected:
  static constexpr const char* kNoPicture = "It holds no picture that could be decoded.";

  // Stops the pipeline before it returns. Throws itu::Refusal with one line for the user.
  void run();

  // These four are called on streaming threads.
  virtual void on_caps(GstCaps* /*caps*/) {}
  virtual void on_tags(const GstTagList* /*tags*/) {}
  // A stream besides the video. False if it is left out.
  virtual bool take_stream(GstPad* /*pad*/) { return false; }
  // Also for a stream that cannot be decoded.
  virtual void on_left_out(std::string_view /*media_type*/) {}

  // From any thread. Each note is printed once.
  void note(const std::string& text) { console_.say_once("Note: " + text); }
  void refuse(const std::string& text);

  [[nodiscard]] virtual bool prints(const std::string& /*note*/) const { return true; }
  // Follows an element's note that names a property.
  [[nodiscard]] virtual std::string how_to_set() const {
    return "That takes a pipeline of the plugin's elements. The pages in docs/ have some.";
  }
  virtual void on_message(const GstStructure* /*fields*/) {}

  Pipeline& pipeline() { return pipeline_; }
  Console& console() { return console_; }
  [[nodiscard]] long frames() const { return frames_; }
  [[nodiscard]] const Extent& extent() const { return extent_; }

 private:
  static void on_type(GstElement* finder, guint certainty, GstCaps* caps, FileRun* self);
  static void on_stream(GstElement* decoder, GstPad* pad, FileRun* self);
  static void on_unknown(GstElement* decoder, GstPad* pad, GstCaps* caps, FileRun* self);
  static void on_last_stream(GstElement* decoder, FileRun* self);
  void on_event(Owned<GstEvent>& event);
  void on_frame(Owned<GstBuffer>& frame);
  void add_timecode(Owned<GstBuffer>& frame);
  void read_length();
  void on_note(GstMessage* message, const std::string& text);

  std::string activity_;
  Console console_;
  QuickTimeTags true_tags_;
  std::string container_;  // a media type
  std::string found_;
  GstVideoInfo video_{};
  std::string undecodable_video_;
  GstClockTime first_time_ = 0;
  GstClockTime next_time_ = 0;
  std::atomic<long> frames_ = 0;
  Extent extent_;
  EarlyErrors early_errors_;
  Pipeline pipeline_;
  Owned<GstPad> sink_;
};

}  // namespace tool
