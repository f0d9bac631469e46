// Runs the deinterlacer on buffers.
#pragma once

#include <deque>

#include "elements/base/rate_converter.hpp"
#include "elements/settings/thread_settings.hpp"
#include "engine/cadence/deinterlacer.hpp"

namespace itu {

class Deinterlacing {
 public:
  // Both caps must outlive it.
  Deinterlacing(const VideoCaps& in, const VideoCaps& out, const ThreadSettings& threads);

  // From one of a run of fields, and its neighbours there.
  void make(const std::deque<Field>& run, std::ptrdiff_t index, GstBuffer* frame);
  void make_alone(GstBuffer* picture, Parity parity, GstBuffer* frame);

 private:
  const VideoCaps& in_;
  const VideoCaps& out_;
  ThreadPool workers_;
  std::deque<Deinterlacer> each_;
};

}  // namespace itu
