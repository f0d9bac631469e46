// Wraps a libavcodec decoder, and collects damage from its return codes, frame flags and log.
#pragma once

#include <atomic>
#include <functional>
#include <map>
#include <mutex>
#include <vector>

#include "engine/standard/colorimetry.hpp"
#include "file/libav_log.hpp"
#include "file/read/damage.hpp"

namespace itu::file {

// Throws Error if a picture is larger than our elements accept.
void require_size_within_limit(Size size);
std::string size_limit_text();

class Decoder final : private DecoderListener {
 public:
  // It decodes on all cores. It is not given the container's tags, so its frames carry only those
  // of the bitstream. Throws Error if `decoder` is null or cannot be opened.
  Decoder(const AVCodecParameters& codec, const AVCodec* decoder);

  // Passes each finished frame to `take`. A null packet drains the decoder. Times are in
  // nanoseconds. Throws Error if the stream's first picture is too large.
  void decode(const AVPacket* packet, const std::function<void(AvOwned<AVFrame>)>& take);
  // Returns the damage that has been found since the last call.
  std::vector<Damage> take_damage();

  [[nodiscard]] const AVCodecContext& context() const { return *context_; }

 private:
  void on_log(const LogLine& line) override;
  bool on_new_frame(const AVCodecContext& thread, const AVFrame& frame) override;
  void add(Damage damage);
  void check(int result);

  std::mutex mutex_;
  std::vector<Damage> damage_;
  // The time of the frame that each of the decoder's threads began last.
  std::map<const AVCodecContext*, Nanoseconds> thread_times_;
  std::optional<Size> refused_size_;
  std::atomic<std::int64_t> packets_ = 0;
  bool has_decoded_ = false;
  // This is the last member, so that its threads end before the others are destroyed.
  AvOwned<AVCodecContext> context_;
};

}  // namespace itu::file
