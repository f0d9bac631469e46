// The reader of a QuickTime file's tags and timecode.
#include <sstream>

#include "common/quicktime_tags.hpp"
#include "elements/base/owned.hpp"
#include "fuzz/fuzz.hpp"

void fuzz::run(Input input) {
  const std::span bytes = input.bytes(4096);
  std::istringstream file{std::string{bytes.begin(), bytes.end()}};
  const itu::Owned<GstCaps> caps{gst_caps_new_empty_simple("video/x-raw")};
  const auto tags = tool::QuickTimeTags::read(file);
  tags.apply_to(caps.get());
  GstVideoInfo video{};
  video.fps_n = 60000;
  video.fps_d = 1001;
  if (tags.timecode) static_cast<void>(tags.timecode->label(video, bytes.size()));
}
