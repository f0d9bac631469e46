// A pipeline that starts with itufilesrc, and what that element says of the file's streams.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "common/files.hpp"
#include "common/pipeline.hpp"
#include "engine/standard/frame_time.hpp"

namespace tool {

// The fields of the message itufilesrc-stream.
struct StreamFacts {
  int index = 0;
  std::string kind;
  std::string pad;  // empty if it has none
  std::string codec;
  bool is_decodable = false;
  int program = 0;
  std::string language;
  itu::Nanoseconds start = 0;
  int width = 0;
  int channels = 0;
  int sample_rate = 0;
  std::string channel_layout;

  static StreamFacts of(const GstStructure* fields);
};

class FileSource {
 public:
  using Link = std::function<void(const std::vector<StreamFacts>& streams)>;

  // `chain` is not linked to the source. `link` does that, on a streaming thread, once all the
  // pads are there; it may throw itu::Error.
  FileSource(const Input& input, const std::string& chain, Link link);
  FileSource(const FileSource&) = delete;
  FileSource& operator=(const FileSource&) = delete;

  [[nodiscard]] const Pipeline& pipeline() const { return pipeline_; }
  // For after the run.
  [[nodiscard]] const std::vector<StreamFacts>& streams() const { return streams_; }
  [[nodiscard]] Owned<GstPad> pad(const StreamFacts& stream) const {
    return pipeline_.pad("in", stream.pad.c_str());
  }
  void link(const StreamFacts& stream, GstPad* sink) const;
  // From any thread. It ends the run with that error.
  void refuse(const std::string& sentence) const;

 private:
  Link link_;
  std::vector<StreamFacts> streams_;
  Pipeline pipeline_;
};

}  // namespace tool
