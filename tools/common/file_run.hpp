// A file's first video stream, run through a chain, with its progress, notes and damage on the
// console.
#pragma once

#include <atomic>
#include <string>

#include "common/console.hpp"
#include "common/damage_list.hpp"
#include "common/file_source.hpp"

namespace tool {

enum class Job { converting, checking, verifying };

class FileRun {
 public:
  // `chain` starts with an element named `first`, which gets `settings`.
  FileRun(const Input& input, const std::string& chain, const UserSettings& settings, Job job);
  FileRun(const FileRun&) = delete;
  FileRun& operator=(const FileRun&) = delete;
  virtual ~FileRun() = default;

 protected:
  // Stops the pipeline before it returns. Throws itu::Error with one line for the user.
  void run();

  // These two are called on streaming threads, and may throw itu::Error.
  virtual void on_caps(GstCaps* /*caps*/) {}
  // For each stream besides the first video. By default, sound is decoded to find its damage.
  virtual void take_stream(const StreamFacts& stream, const StreamFacts& video);

  // From any thread. Each note is printed once.
  void note(const std::string& text) { console_.say_once("Note: " + text); }
  // Such as "A further video stream (h264) is left out."
  void name_stream(const StreamFacts& stream, std::string_view fate);

  [[nodiscard]] virtual bool prints(const GstMessage& /*message*/,
                                    const std::string& /*note*/) const {
    return true;
  }
  // Follows an element's note that names a property.
  [[nodiscard]] virtual std::string how_to_set() const {
    return "That takes a pipeline of the plugin's elements. The pages in docs/ have some.";
  }
  virtual void on_message(const GstStructure* /*fields*/) {}

  [[nodiscard]] const FileSource& source() const { return source_; }
  [[nodiscard]] const Pipeline& pipeline() const { return source_.pipeline(); }
  Console& console() { return console_; }
  [[nodiscard]] long frames() const { return frames_; }
  [[nodiscard]] bool is_damaged() const { return damage_.count() > 0; }
  // How far the video has come, up to 99. Zero if the file's length is not known.
  [[nodiscard]] int percent() const;

 private:
  void link(const std::vector<StreamFacts>& streams);
  GstPadProbeReturn watch(const GstPadProbeInfo& info);
  void take_message(const GstStructure* fields);
  void on_note(GstMessage* message, const std::string& text);

  Job job_;
  itu::InputFileInfo input_;
  Console console_;
  DamageList damage_;
  std::string found_;
  std::atomic<long> frames_ = 0;
  std::atomic<GstClockTime> reached_ = 0;
  std::atomic<GstClockTime> length_ = 0;
  FileSource source_;
  Owned<GstPad> sink_;
};

}  // namespace tool
