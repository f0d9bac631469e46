// What the start of a file shows about it.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "common/file_source.hpp"
#include "engine/base/record.hpp"

namespace tool {

struct Tag {
  std::string name;
  std::string value;
  std::string source;  // container, bitstream or guess
};

struct VideoSurvey {
  // The nearest, which is the video's own if nothing differs.
  std::string system;
  std::vector<std::string> differences;
  // Its size, samples, shape and rate, as words and as figures.
  std::string summary;
  itu::Record figures;
  std::vector<Tag> tags;
};

struct FileSurvey {
  std::string name;
  std::string format;
  itu::Nanoseconds length = 0;  // zero if it is not stated
  std::vector<StreamFacts> streams;
  std::map<int, VideoSurvey> videos;  // by the index of their streams
  std::vector<std::string> notes;
};

// Decodes the first picture of each video stream. Throws itu::Error.
FileSurvey survey(const Input& input);

}  // namespace tool
