// Fuzzes the SDI raster decoder. A valid frame is too long for the fuzzer to find by chance, so the
// input is a list of steps that cut up and patch the lines of real frames.
#include <utility>

#include "engine/sdi/ancillary/payloads.hpp"
#include "engine/sdi/raster/decoder.hpp"
#include "engine/sdi/raster/encoder.hpp"
#include "engine/standard/systems.hpp"
#include "fuzz/fuzz.hpp"

namespace {

using namespace itu;

// One encoded frame with timecode and captions.
struct EncodedFrame {
  EncodedFrame(const System& system, RasterPacking packing) : lines{system.sampling.total_lines} {
    RasterEncoder encoder{system, {}, packing};
    RowReader reader{{PixelLayout{GST_VIDEO_FORMAT_UYVY}, system.size}};
    const std::vector<std::byte> row(2 * std::size_t{1} * system.size.width, std::byte{100});
    reader.start({{row.data()}, {0}});
    bytes.resize(encoder.frame_bytes());
    encoder.encode(reader, {Timecode{1, 2, 3, 4}, {{PacketKind::cea608, {0x8c, 0x94, 0x2c}}}},
                   bytes);
  }

  int lines;
  std::vector<std::byte> bytes;
};

// Checks that the decoder's calls come in a valid order, and with valid sizes.
class CheckedOutput final : public RasterDecoder::Output {
  const System& begin_frame(const FrameStart& start) override {
    if (start.detection != nullptr) system_ = start.detection->candidates.at(0);
    fuzz::require(system_ != nullptr && system_->sampling.total_samples == start.format.samples);
    fuzz::require(!std::exchange(is_open_, true));
    return *system_;
  }
  void put_row(int row, std::span<const Code> words) override {
    fuzz::require(is_open_ && row >= 0 && row < system_->size.height &&
                  std::ssize(words) == 2 * system_->size.width);
  }
  void end_frame(const FrameStatus& status) override {
    fuzz::require(std::exchange(is_open_, false) && status.errors.missing_lines >= 0);
    for (const Packet& packet : status.packets) timecode_in(packet, system_->frame_rate);
    captions_in(status.packets);
  }

  const System* system_ = nullptr;
  bool is_open_ = false;
};

}  // namespace

void fuzz::run(Input input) {
  static const std::array encoded_frames{EncodedFrame{kSystems[6], RasterPacking::unpacked16},
                                         EncodedFrame{kSystems[6], RasterPacking::packed10},
                                         EncodedFrame{kSystems[5], RasterPacking::packed10},
                                         EncodedFrame{kSystems[7], RasterPacking::packed10}};
  const std::size_t chunk = 1 + 40 * std::size_t{1} * input.below(4096);
  std::vector<std::byte> stream;
  std::size_t run_start = 0;
  while (!input.is_empty() && stream.size() < 600'000) {
    // Step 0 appends real lines, 1 cuts off the end, 2 appends any bytes, and 3 overwrites some.
    const int step = input.below(4);
    if (step == 0) {
      const EncodedFrame& frame = encoded_frames.at(input.below(encoded_frames.size()));
      const std::size_t line_bytes = frame.bytes.size() / frame.lines;
      const std::span lines = std::span{frame.bytes}.subspan(input.below(frame.lines) * line_bytes);
      const std::span part = lines.first(std::min(lines.size(), input.below(64) * line_bytes));
      run_start = stream.size();
      stream.insert(stream.end(), part.begin(), part.end());
    } else if (step == 1) {
      stream.resize(stream.size() - std::min<std::size_t>(input.below(8192), stream.size()));
    } else {
      const std::size_t at =
          std::min(step == 2 ? stream.size() : run_start + input.below(65536), stream.size());
      const auto patch = std::as_bytes(input.bytes(input.below(40)));
      stream.resize(std::max(stream.size(), at + patch.size()));
      std::ranges::copy(patch, stream.begin() + static_cast<long>(at));
    }
  }

  CheckedOutput output;
  RasterDecoder decoder{output, std::nullopt};
  ByteSpan rest = stream;
  while (rest.size() > std::max(chunk, decoder.needed())) {
    const std::size_t offered = std::max(chunk, decoder.needed());
    const std::size_t used = decoder.read(rest.first(offered), false);
    require(used > 0 || decoder.needed() > offered);
    rest = rest.subspan(used);
  }
  require(decoder.read(rest, true) == rest.size());
}
