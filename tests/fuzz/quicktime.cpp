// The reader of a QuickTime file's colour and field tags.
#include <sstream>

#include "common/quicktime_tags.hpp"
#include "elements/base/owned.hpp"
#include "fuzz/fuzz.hpp"

void fuzz::run(Input input) {
  const std::span bytes = input.bytes(4096);
  std::istringstream file{std::string{bytes.begin(), bytes.end()}};
  const itu::Owned<GstCaps> caps{gst_caps_new_empty_simple("video/x-raw")};
  tool::QuickTimeTags::read(file).apply_to(caps.get());
}
