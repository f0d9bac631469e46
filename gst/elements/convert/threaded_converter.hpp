// Runs a Conversion on buffers, with as many threads as the n-threads property asks for.
#pragma once

#include "elements/base/filter.hpp"
#include "elements/caps/picture_structures.hpp"
#include "elements/settings/thread_settings.hpp"
#include "engine/scale/parallel_scaler.hpp"

namespace itu {

class ThreadedConverter {
 public:
  // Plans for each picture structure that the caps allow, and returns the mode for `element`.
  Filter::Mode configure(const Element& element, const Conversion& conversion, const VideoCaps& in,
                         const VideoCaps& out, const ThreadSettings& settings,
                         const std::optional<Scaling>& scaling = {});
  void convert(const MappedFrame& in, const MappedFrame& out);
  void stop() { scaler_.stop(); }

 private:
  PictureStructures structures_;
  ParallelScaler scaler_;
};

}  // namespace itu
