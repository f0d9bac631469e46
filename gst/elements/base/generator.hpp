// The base class of an element that makes pictures. It adds the caps and the pools of video to
// TimedSource.
#pragma once

#include "elements/base/timed_source.hpp"
#include "elements/buffers/allocation.hpp"
#include "elements/caps/video_caps.hpp"

namespace itu {

class Generator : public TimedSource {
 public:
  using TimedSource::TimedSource;

 protected:
  // Returns fixed caps from among `candidates`.
  virtual Owned<GstCaps> choose_output(GstCaps* candidates) = 0;
  virtual void configure(const VideoCaps& out) = 0;

  bool handle_query(GstQuery* query) override;
  void stop() override;

  [[nodiscard]] const VideoCaps& output() const { return out_.value(); }
  [[nodiscard]] bool may_use_any_memory() const { return allocation_.takes_any_memory(); }
  // Returns a buffer from the negotiated pool, or null if the pool is flushing.
  Owned<GstBuffer> new_buffer();

 private:
  Owned<GstCaps> negotiate_output(GstCaps* candidates) final;
  void apply_settings() final { configure(output()); }
  void choose_allocation(GstQuery* query) final { allocation_.choose_pool(query, output().info()); }

  std::optional<VideoCaps> out_;
  OutputAllocation allocation_;
};

}  // namespace itu
