// The base of conform, check and verify. It runs a file's first video stream through a chain of
// elements, and prints the progress, the elements' notes and any damage.
#pragma once

#include <atomic>

#include "common/console.hpp"
#include "common/damage_list.hpp"
#include "common/file_source.hpp"

namespace tool {

enum class JobKind {
  plain,
  report,  // The first element writes a report, whose verdict must count the damage in every
           // stream.
  quiet,   // An earlier job has said all there is to say about the file, so this prints only
           // progress.
};

struct JobSetup {
  // This is in the syntax of gst-launch. It has an element that is named `first`, which gets
  // `settings`.
  std::string chain;
  PropertySettings settings;
  std::string activity;  // This starts the line of progress.
  JobKind kind = JobKind::plain;
  TimeWindow window{};
  const char* input_element = "first";  // This element of the chain gets the video.
};

class FileJob {
 public:
  FileJob(const InputFile& input, JobSetup setup, Console& console);
  FileJob(const FileJob&) = delete;
  FileJob& operator=(const FileJob&) = delete;
  virtual ~FileJob() = default;

 protected:
  // Runs the pipeline to its end and stops it. Throws itu::Error with one line for the user.
  void run();

  // These two are called on streaming threads, and may throw itu::Error.
  virtual void on_caps(GstCaps* /*caps*/) {}
  // This gets every stream except the first video. By default, sound is decoded to find its damage.
  virtual void handle_other_stream(const StreamInfo& stream, const StreamInfo& video);

  // In a report, this may send events to the chain after the whole file has been read.
  virtual void before_end(GstPad* /*chain_input*/) {}
  // This gets the element messages that the base class does not use itself.
  virtual void on_message(const GstStructure* /*fields*/) {}
  // Returns true for an info or a warning that the job's own output would repeat.
  [[nodiscard]] virtual bool is_redundant(const GstMessage& /*message*/,
                                          const std::string& /*text*/) const {
    return false;
  }
  // This advice is printed after an element's note that names a property.
  [[nodiscard]] virtual std::string how_to_set_property() const {
    return "This command cannot set that property. Use gst-itu conform --set first, or gst-launch.";
  }

  // Prints a note such as "A further video stream (stream 1, h264) is left out."
  void note_stream(const StreamInfo& stream, std::string_view outcome);

  [[nodiscard]] const FileSource& source() const { return source_; }
  [[nodiscard]] const Pipeline& pipeline() const { return source_.pipeline(); }
  Console& console() { return console_; }
  [[nodiscard]] long frames_read() const { return frames_read_; }
  [[nodiscard]] bool is_damaged() const { return damage_.count() > 0; }
  // Returns how much of the video has been read, from 0 to 0.99. It is 0 if the length is unknown.
  [[nodiscard]] virtual double done() const;
  // Returns the number of frames that the line of progress shows.
  [[nodiscard]] virtual long frames_done() const { return frames_read_; }

 private:
  void link_streams(const std::vector<StreamInfo>& streams);
  GstPadProbeReturn on_video(const GstPadProbeInfo& info);
  void on_element_message(const GstStructure* fields);
  void on_note(GstMessage* message, const std::string& text);
  void note(const std::string& text);

  JobSetup setup_;
  itu::InputFileInfo input_;
  Console& console_;
  DamageList damage_;
  std::string last_caps_text_;
  std::atomic<long> frames_read_ = 0;
  std::atomic<GstClockTime> position_ = 0;
  std::atomic<GstClockTime> duration_ = 0;
  FileSource source_;
  Owned<GstPad> chain_input_;
};

}  // namespace tool
