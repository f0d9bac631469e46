// The pictures of a peer that is a library.
#pragma once

#include "benchmarks/contender.hpp"
#include "support/harness.hpp"

namespace benchmark {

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

// A library that lacks a format gets the planar one with the same samples, and is not charged for
// the packing.
const reference::Format& planar_twin(const reference::Format& format);

class LibraryContender : public Contender {
 public:
  LibraryContender(const reference::Picture& picture, const reference::Format& in_format,
                   const reference::Format& out_format);
  std::optional<reference::Picture> result() override;

 protected:
  Frame in_;
  Frame out_;
};

}  // namespace benchmark
