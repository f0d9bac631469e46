// Fuzzes the reader of SDP, and the receiver of ST 2110-20. Each picture has exactly its own size,
// so AddressSanitizer sees any write outside it.
#include "elements/rtp/description.hpp"
#include "elements/rtp/sdp_reader.hpp"
#include "engine/base/error.hpp"
#include "engine/rtp/receive_clock.hpp"
#include "engine/rtp/receiver.hpp"
#include "fuzz/fuzz.hpp"

namespace {

using namespace itu;
using namespace itu::rtp;

struct Memory final : PictureMemory {
  std::vector<std::byte> bytes;
};

class Client final : public Receiver::Client {
 public:
  explicit Client(const Receiver::Setup& setup) : rate_{setup.stream.frame_rate} {
    gst_video_info_set_format(&layout_, setup.format, setup.stream.size.width,
                              setup.stream.size.height);
  }

  std::shared_ptr<PictureMemory> new_picture() override {
    auto memory = std::make_shared<Memory>();
    memory->bytes.resize(layout_.size);
    for (guint plane = 0; plane < layout_.finfo->n_planes; ++plane) {
      memory->planes.data.at(plane) = &memory->bytes[layout_.offset[plane]];
      memory->planes.stride.at(plane) = layout_.stride[plane];
    }
    return memory;
  }
  void on_frame(const ReceivedFrame& frame) override {
    if (frame.starts_stream) clock_.restart();
    const Nanoseconds time = clock_.timestamp_of(frame.time, frame.arrival, rate_);
    fuzz::require(frame.picture && frame.lost_packets >= 0 && std::exchange(last_, time) < time);
  }
  void on_notice(Notice /*notice*/) override {}

 private:
  Rational rate_;
  GstVideoInfo layout_{};
  ReceiveClock clock_;
  Nanoseconds last_ = -1;
};

void read_sdp(std::span<const std::uint8_t> bytes) try {
  const std::string text = "v=0\nm=video 1 RTP/AVP 96\na=rtpmap:96 raw/90000\na=fmtp:96 " +
                           std::string{bytes.begin(), bytes.end()};
  const ReceivedDescription description =
      ReceivedDescription::from_caps(gst_caps_get_structure(caps_from_sdp(text).get(), 0));
  fuzz::require(description.video_caps(description.stream.frame_rate) != nullptr);
} catch (const Error& error) {
  fuzz::require(*error.what() != '\0');
}

}  // namespace

void fuzz::run(Input input) {
  if (input.below(8) == 0) return read_sdp(input.bytes(SIZE_MAX));
  const GroupFormat& groups =
      group_formats()[input.below(static_cast<int>(group_formats().size()))];
  const GstVideoFormat format =
      groups.formats.at(input.below(static_cast<int>(groups.formats.size())));
  const bool has_fields = input.below(2) == 1 && groups.pixels.height == 1;
  const Receiver::Setup setup{
      {&groups,
       {2 + 2 * input.below(8) - (format == GST_VIDEO_FORMAT_UYVP ? 0 : input.below(2)),
        2 + input.below(4)},
       Int128{25} * input.below(2),
       has_fields ? Scan::interlaced : Scan::progressive,
       static_cast<FieldOrder>(input.below(2))},
      format != GST_VIDEO_FORMAT_UNKNOWN ? format : groups.formats[0],
      Range::limited,
      {},
      input.below(3) * kSecond / 20};
  Client client{setup};
  Receiver receiver{setup, client};
  PacketHeader header;
  while (!input.is_empty()) {
    std::vector<std::byte> bytes;
    if (input.below(4) == 0) {
      std::ranges::copy(std::as_bytes(input.bytes(input.below(80))), std::back_inserter(bytes));
    } else {
      // Most packets are nearly right, so that the fuzzer reaches the assembly of frames.
      constexpr std::array<std::uint32_t, 8> kSteps{0, 0, 0, 1, 1800, 3600, 0U - 3600, 0x7fff'0000};
      header.timestamp += kSteps.at(input.below(8));
      header.sequence += kSteps.at(input.below(8)) + 1;
      header.source += input.below(32) == 0 ? 1 : 0;
      const RowHeader row{input.below(10) * groups.bytes, input.below(2), input.below(7),
                          input.below(10) * groups.pixels.width};
      bytes.resize(kHeaderBytes + kRowHeaderBytes + row.bytes);
      write_headers(bytes.data(), header, std::array{row});
    }
    receiver.add(bytes, input.below(256) * kSecond / 50);
  }
  receiver.drain();
}
