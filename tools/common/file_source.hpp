// A pipeline that starts with an itufilesrc named `in`, and the list of the file's streams.
#pragma once

#include <optional>

#include "common/files.hpp"
#include "common/pipeline.hpp"
#include "engine/standard/frame_time.hpp"

namespace tool {

// This holds the fields of the message itufilesrc-stream, which docs/files.md describes.
struct StreamInfo {
  int index = 0;
  std::string kind;
  std::string pad;  // This is empty if the stream has no pad.
  std::string codec;
  bool is_decodable = false;
  int program = 0;
  std::string language;
  itu::Nanoseconds start = 0;
  int width = 0;
  int channels = 0;
  int sample_rate = 0;
  std::string channel_layout;
};

// A part of a file, in the file's own times. It has each frame that overlaps it.
struct TimeWindow {
  itu::Nanoseconds start = 0;
  std::optional<itu::Nanoseconds> end{};
};

// Returns the first video stream. Throws itu::Error if there is none.
const StreamInfo& first_video(const std::vector<StreamInfo>& streams);

class FileSource {
 public:
  using LinkStreams = std::function<void(const FileSource& source)>;

  // `chain` joins the pipeline unlinked. Once the source has made all its pads, `link` is called on
  // a streaming thread to link them. It may throw itu::Error.
  FileSource(const InputFile& input, const std::string& chain, LinkStreams link,
             const TimeWindow& window = {});
  FileSource(const FileSource&) = delete;
  FileSource& operator=(const FileSource&) = delete;

  [[nodiscard]] const Pipeline& pipeline() const { return pipeline_; }
  // The list is complete from the call of `link` on.
  [[nodiscard]] const std::vector<StreamInfo>& streams() const { return streams_; }
  [[nodiscard]] Owned<GstPad> pad(const StreamInfo& stream) const {
    return pipeline_.pad("in", stream.pad.c_str());
  }
  void link(const StreamInfo& stream, GstPad* sink) const;

 private:
  LinkStreams link_;
  std::vector<StreamInfo> streams_;
  Pipeline pipeline_;
};

}  // namespace tool
