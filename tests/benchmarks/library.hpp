// The base of the contenders that call another library on frames in memory.
#pragma once

#include "benchmarks/contender.hpp"

namespace benchmark {

// A picture in a GStreamer buffer that stays mapped.
class Frame {
 public:
  explicit Frame(const reference::Picture& picture);
  Frame(const Frame&) = delete;
  Frame& operator=(const Frame&) = delete;
  ~Frame() { gst_video_frame_unmap(&frame_); }

  template <class T = std::uint8_t>
  [[nodiscard]] T* plane(int index) const {
    return static_cast<T*>(frame_.data[index]);
  }
  [[nodiscard]] int stride(int index) const { return frame_.info.stride[index]; }
  [[nodiscard]] std::size_t bytes() const { return frame_.info.size; }
  [[nodiscard]] const GstVideoFrame& mapped() const { return frame_; }

 private:
  support::Owned<GstBuffer> buffer_;
  GstVideoFrame frame_{};
};

// Returns the planar format with the same samples. A library that lacks a format gets this instead,
// so its time does not include the packing.
const reference::Format& planar_equivalent(const reference::Format& format);

class LibraryContender : public Contender {
 public:
  LibraryContender(const Task& task, const reference::Picture& picture,
                   const reference::Format& in_format, const reference::Format& out_format);
  std::optional<reference::Picture> result() override;

 protected:
  Frame in_;
  Frame out_;
};

}  // namespace benchmark
