// One of libavcodec's decoders, and all the damage that it comes to know of.
#pragma once

#include <atomic>
#include <functional>
#include <map>
#include <mutex>
#include <vector>

#include "engine/standard/colorimetry.hpp"
#include "file/library_log.hpp"
#include "file/read/damage.hpp"

namespace itu::file {

// Throws Error for a picture past the limit of all our elements.
void require_size_within_limit(Size size);
std::string size_limit_text();

class Decoder final : private DecoderListener {
 public:
  // It decodes on all cores. It is told none of the container's tags, so its frames have only
  // those of the bitstream. Throws Error, also if `decoder` is null.
  Decoder(const AVCodecParameters& codec, const AVCodec* decoder);

  // Gives `take` each frame that is ready, or for a null packet all that are left. Times are in
  // nanoseconds. Throws Error if the stream's first picture is past the limit.
  void decode(const AVPacket* packet, const std::function<void(AvOwned<AVFrame>)>& take);
  // What has been found since the last call.
  std::vector<Damage> take_damage();

  [[nodiscard]] const AVCodecContext& context() const { return *context_; }

 private:
  void on_log(const LogLine& line) override;
  bool on_new_frame(const AVCodecContext& thread, const AVFrame& frame) override;
  void add(Damage damage);
  void check(const AVFrame& frame);
  void check(int result);

  std::mutex mutex_;
  std::vector<Damage> damage_;
  // The time of the frame that each of the decoder's threads began last.
  std::map<const AVCodecContext*, Nanoseconds> begun_;
  std::optional<Size> refused_size_;
  std::atomic<std::int64_t> packets_ = 0;
  bool has_decoded_ = false;
  // It comes last so that its threads end first.
  AvOwned<AVCodecContext> context_;
};

}  // namespace itu::file
