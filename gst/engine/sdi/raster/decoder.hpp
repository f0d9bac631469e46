// Frames from a stream of bytes: it locks to the lines, follows them, and locks again.
#pragma once

#include "engine/sdi/raster/checker.hpp"

namespace itu {

struct FrameStart {
  std::int64_t offset = 0;  // of its line 1 in the stream, which may have begun after that
  LineForm form;
  const SystemDetection* detection = nullptr;  // null if its first lines are lost
};

class RasterDecoder {
 public:
  // Any of these may throw Error.
  class Output {
   public:
    virtual const System& begin_frame(const FrameStart& start) = 0;
    virtual void put_row(int row, std::span<const Code> words) = 0;
    virtual void end_frame(const FrameStatus& status) = 0;

   protected:
    ~Output() = default;
  };

  // With no frame in as many bytes, there is no raster. It is more than the largest frame.
  static constexpr std::int64_t kMostSearched = 16 << 20;
  // Once there has been one.
  static constexpr std::int64_t kMostLost = 64 << 20;

  // Without a `packing` it tries both.
  RasterDecoder(Output& output, std::optional<RasterPacking> packing);

  // With fewer bytes, read() can do nothing.
  [[nodiscard]] std::size_t needed() const { return needed_; }
  [[nodiscard]] std::int64_t position() const { return position_; }

  // Gives how many bytes it is done with. At the end, that is all. Throws Error.
  std::size_t read(ByteSpan bytes, bool is_end);

  // How many bytes at the end were too few for a frame.
  [[nodiscard]] std::int64_t left_over() const { return idle_bytes_; }

 private:
  // Each of these gives false if it needs more bytes.
  bool has(std::size_t count);
  bool search();
  bool follow();

  void relock(const Sighting& sighting);
  bool begin_frame();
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
  std::int64_t idle_bytes_ = 0;  // since the last line that went into a frame

  LineForm form_;
  bool is_locked_ = false;
  int line_ = 1;                    // the next
  const System* system_ = nullptr;  // of the last frame in this form
  bool is_in_frame_ = false;
  bool has_had_frame_ = false;
};

}  // namespace itu
