// The base of VideoDecoder and SoundDecoder. It turns one stream's packets into buffers on a pad.
#pragma once

#include <optional>

#include "file/read/decode/decoder.hpp"
#include "file/read/decode/mpeg2_workarounds.hpp"
#include "file/read/output_pad.hpp"
#include "file/read/stream.hpp"

namespace itu::file {

// Any function may throw Error.
class StreamDecoder {
 public:
  StreamDecoder(const Stream& stream, OutputPad& pad, Reporter& reporter)
      : stream_{stream}, pad_{pad}, reporter_{reporter} {}
  virtual ~StreamDecoder() = default;

  virtual void decode(const Packet& packet);
  // Drains the decoder. `end` is the stream's stated end, if that is plausible.
  virtual void finish(std::optional<Nanoseconds> end);
  // Tells downstream not to wait for this stream before `time`.
  void skip_until(Nanoseconds time);

 protected:
  virtual void on_frame(AvOwned<AVFrame> frame, const AVCodecContext& decoder) = 0;
  // Returns caps for a gap that comes before the first frame has been decoded.
  [[nodiscard]] virtual Owned<GstCaps> provisional_caps() const = 0;
  // Returns the time reached so far. It is used for damage whose time the decoder does not know.
  [[nodiscard]] virtual Nanoseconds decoded_until() const = 0;

  [[nodiscard]] const Stream& stream() const { return stream_; }
  // Returns the edit to which the packets now being decoded belong, if any.
  [[nodiscard]] const std::optional<TimeSpan>& edit() const { return edit_; }
  [[nodiscard]] OutputPad& pad() const { return pad_; }
  [[nodiscard]] Reporter& reporter() const { return reporter_; }

 private:
  [[nodiscard]] const AVCodec* choose_decoder() const;
  void run_decoder(const AVPacket* packet);

  const Stream& stream_;
  OutputPad& pad_;
  Reporter& reporter_;
  std::shared_ptr<const AVCodecParameters> codec_ = stream_.codec;
  std::optional<TimeSpan> edit_;
  Mpeg2Workarounds mpeg2_;
  std::optional<Decoder> decoder_;
};

}  // namespace itu::file
