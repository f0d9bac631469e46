// Reads the start of a file, and collects what gst-itu info and gst-itu conform need to know about
// it.
#pragma once

#include <map>

#include "common/file_source.hpp"
#include "engine/base/record.hpp"

namespace tool {

struct Tag {
  std::string name;
  std::string value;
  std::string source;  // This is "container", "bitstream" or "guess".
};

struct VideoDescription {
  // The video is in this system if `differences` is empty.
  std::string nearest_system;
  std::vector<std::string> differences;
  // Both give the size, aspect ratio, frame rate and sample format: one as text, and one for JSON.
  std::string summary;
  itu::Record fields;
  std::vector<Tag> tags;
  Owned<GstSample> first_frame;
};

struct FileDescription {
  std::string name;
  std::string format;
  itu::Nanoseconds duration = 0;  // This is zero if the file does not state it.
  std::vector<StreamInfo> streams;
  std::map<int, VideoDescription> videos;  // The key is the stream's index.
  std::vector<std::string> notes;
};

// Returns text such as "pcm_s24le, 2 channels (stereo) at 48000 Hz".
std::string sound_text(const StreamInfo& sound);

// Decodes the first picture of each video stream. Throws itu::Error.
FileDescription describe_file(const InputFile& input);

}  // namespace tool
