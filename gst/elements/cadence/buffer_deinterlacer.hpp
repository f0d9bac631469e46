// Runs the deinterlacer on buffers, with as many threads as the settings ask for.
#pragma once

#include <deque>

#include "elements/base/rate_converter.hpp"
#include "elements/settings/thread_settings.hpp"
#include "engine/cadence/deinterlacer.hpp"

namespace itu {

class BufferDeinterlacer {
 public:
  static constexpr int kHistory = FieldWindow::kReach + 1;

  // Both caps must outlive this object. Without `follows_motion`, no vectors are searched for.
  BufferDeinterlacer(const VideoCaps& in, const VideoCaps& out, const ThreadSettings& settings,
                     bool follows_motion = true);

  // Makes `frame` from fields[index] and its neighbours. Where a neighbour is missing, a field on
  // the other side takes its place, so the caller should keep kHistory earlier fields.
  void deinterlace(const std::deque<InputField>& fields, std::ptrdiff_t index, GstBuffer* frame);
  // Makes `frame` from only one field of `picture`.
  void interpolate_field(GstBuffer* picture, Parity parity, GstBuffer* frame);

 private:
  void find_motion(const FieldWindow& window, const std::deque<InputField>& fields,
                   std::ptrdiff_t index);

  const VideoCaps& in_;
  const VideoCaps& out_;
  bool follows_motion_;
  // This has planes and threads of its own, so it is made only when there is something to search.
  std::optional<FieldMotion> motion_;
  // The vectors belong to the top fields of these two.
  std::weak_ptr<GstBuffer> searched_own_;
  std::weak_ptr<GstBuffer> searched_other_;
  ThreadPool threads_;
  std::deque<Deinterlacer> per_worker_;
};

}  // namespace itu
