// Decodes frames of raster from a stream of bytes. The decoder searches until it locks to a line,
// then follows line by line, and searches again if it loses lock.
#pragma once

#include "engine/sdi/raster/checker.hpp"

namespace itu {

struct FrameStart {
  // This is the byte offset of line 1, which may lie before the start of the stream. It is -1 if
  // the whole frame was lost.
  std::int64_t offset = 0;
  LineFormat format;
  const SystemDetection* detection = nullptr;  // It is null if the frame's first lines are lost.
};

class RasterDecoder {
 public:
  // Receives the frames. Any of its functions may throw Error.
  class Output {
   public:
    // Returns the system that the frame is to be decoded as.
    virtual const System& begin_frame(const FrameStart& start) = 0;
    virtual void put_row(int row, std::span<const Code> words) = 0;
    virtual void end_frame(const FrameStatus& status) = 0;

   protected:
    ~Output() = default;
  };

  // It is an error to find no frame in this many bytes. Both limits exceed the largest frame.
  static constexpr std::int64_t kMaxBytesBeforeFirstFrame = 16 << 20;
  static constexpr std::int64_t kMaxBytesBetweenFrames = 64 << 20;

  // Without a `packing`, the decoder tries both.
  RasterDecoder(Output& output, std::optional<RasterPacking> packing);

  // The least number of bytes with which the next read() can make progress.
  [[nodiscard]] std::size_t needed() const { return needed_; }
  // The number of bytes consumed so far.
  [[nodiscard]] std::int64_t position() const { return position_; }

  // Returns the number of bytes consumed. The caller must offer the rest again. With `is_end`, all
  // are consumed. Throws Error.
  std::size_t read(ByteSpan bytes, bool is_end);

  // The number of bytes at the end of the stream that belong to no frame.
  [[nodiscard]] std::int64_t left_over() const { return skipped_bytes_; }

 private:
  // Each of these four returns false if it needs more bytes.
  bool has(std::size_t count);
  bool search();
  bool follow();
  bool begin_frame();

  void relock(const FoundLine& found);
  void end_frame();
  void take_line();
  void advance(std::size_t count);

  Output& output_;
  std::optional<RasterPacking> packing_;
  PacketCoder coder_;
  FrameChecker checker_;
  std::vector<Code> words_;

  ByteSpan bytes_;
  bool is_end_ = false;
  std::size_t needed_ = 1;
  std::int64_t position_ = 0;
  std::int64_t skipped_bytes_ = 0;  // This counts from the last line that went into a frame.

  LineFormat format_;
  bool is_locked_ = false;
  int line_ = 1;                    // This line is expected next.
  const System* system_ = nullptr;  // It is null until a frame has begun in `format_`.
  bool is_in_frame_ = false;
  bool has_had_frame_ = false;
};

}  // namespace itu
