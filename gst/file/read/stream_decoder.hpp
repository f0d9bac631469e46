// Turns one stream's packets into raw buffers on a pad.
#pragma once

#include <optional>

#include "file/read/decoder.hpp"
#include "file/read/mpeg2_sequence.hpp"
#include "file/read/output_pad.hpp"
#include "file/read/stream.hpp"

namespace itu::file {

// Any function may throw Error.
class StreamDecoder {
 public:
  StreamDecoder(const Stream& stream, OutputPad& pad, Findings& findings)
      : stream_{stream}, pad_{pad}, findings_{findings} {}
  virtual ~StreamDecoder() = default;

  virtual void decode(const Packet& packet);
  // `end` is where the file says that the stream ends, if that can be believed.
  virtual void finish(std::optional<Nanoseconds> end);
  // Tells downstream not to wait for this stream before `time`.
  void skip_until(Nanoseconds time);

 protected:
  virtual void take_frame(AvOwned<AVFrame> frame, const AVCodecContext& decoder) = 0;
  // For a gap that comes before the first frame.
  [[nodiscard]] virtual Owned<GstCaps> likely_caps() const = 0;
  // For damage whose time the decoder does not know.
  [[nodiscard]] virtual Nanoseconds decoded_until() const = 0;

  [[nodiscard]] const Stream& stream() const { return stream_; }
  // Of the packets that are being decoded.
  [[nodiscard]] const std::optional<TimeSpan>& edit() const { return edit_; }
  [[nodiscard]] OutputPad& pad() const { return pad_; }
  [[nodiscard]] Findings& findings() const { return findings_; }

 private:
  [[nodiscard]] const AVCodec* choose_decoder() const;
  void run_decoder(const AVPacket* packet);

  const Stream& stream_;
  OutputPad& pad_;
  Findings& findings_;
  std::shared_ptr<const AVCodecParameters> codec_ = stream_.codec;
  std::optional<TimeSpan> edit_;
  Mpeg2Sequence sequence_;
  std::optional<Decoder> decoder_;
};

}  // namespace itu::file
