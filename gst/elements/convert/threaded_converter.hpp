// Runs a Conversion on buffers, with as many threads as the n-threads property asks for.
#pragma once

#include <deque>
#include <map>

#include "elements/base/filter.hpp"
#include "elements/caps/picture_structures.hpp"
#include "elements/settings/thread_settings.hpp"
#include "engine/convert/converter.hpp"

namespace itu {

class ThreadedConverter {
 public:
  // Plans for each picture structure that the caps allow, and returns the mode for `element`.
  Filter::Mode configure(const Element& element, Conversion conversion, const VideoCaps& in,
                         const VideoCaps& out, const ThreadSettings& settings);
  void convert(const MappedFrame& in, const MappedFrame& out);
  void stop();

 private:
  PictureStructures structures_;
  std::map<PictureStructure, std::deque<Converter>> converters_;  // Each worker has its own.
  ThreadPool threads_;
};

}  // namespace itu
