// Tests iturtppay against the reader in tests/reference, and against worked values.
#include "check/rtp/network.hpp"
#include "engine/standard/systems.hpp"

namespace network {
namespace {

constexpr const char* kInterlaced = "interlace-mode=interleaved,field-order=top-field-first";

std::string hex_of(const Bytes& bytes, std::size_t first, std::size_t count) {
  std::string text;
  for (const std::uint8_t byte : std::span{bytes}.subspan(first, count))
    text += formatted("{:02X}", byte);
  return text;
}

TEST(rtp, white_1080i50_gives_the_worked_packets) {
  StreamHarness pay{"iturtppay packing=block ssrc=1 seqnum-offset=0",
                    caps("v210", 1920, 1080, kInterlaced)};
  pay.feed({flat("v210", 1920, 1080, {940, 512, 512})});
  const Buffers out = pay.take();
  EXPECT_EQ(out.size(), 2 * 2058);
  EXPECT_EQ(hex_of(bytes_of(out[0].get()), 0, 26),
            "806000000000000000000001000004EC00000000803AC803AC80");
  EXPECT_EQ(hex_of(bytes_of(out[3].get()), 14, 12), "03FC000085E800F000010000");
  const Packets packets = parsed(out);
  EXPECT_EQ(packets[2057].rows.at(0).data.size(), 180);
  EXPECT(packets[2057].marker && packets[2057].time == 0 && packets[2058].time == 1800);
  // Each field has its own half of the frame's time, in even steps.
  for (std::size_t i = 0; i < out.size(); ++i) EXPECT_EQ(out[i]->pts, i * 20'000'000 / 2058);
}

TEST(rtp, rtp_time_is_exact_from_the_epoch_at_59_94) {
  const auto times = [](const std::string& timing, guint64 first_frame, int rate, int frames) {
    StreamHarness pay{"iturtppay",
                      caps("UYVY", 4, 2, formatted("framerate={}/1001,{}", rate, timing))};
    const GstClockTime base_time = frame_time(first_frame, rate, 1001) - 12345;
    gst_element_set_base_time(pay.gst_harness()->element, base_time);
    for (int i = 0; i < frames; ++i) {
      const Owned<GstBuffer> frame = blank_buffer(pay.input_info().size);
      frame->pts = frame_time(first_frame + i, rate, 1001) - base_time;
      pay.feed(frame);
    }
    std::vector<std::uint32_t> found;
    for (const Packet& packet : parsed(pay.take())) found.push_back(packet.time);
    return found;
  };
  EXPECT_EQ(times("interlace-mode=progressive", 1, 60000, 4), {1501, 3003, 4504, 6006});
  EXPECT_EQ(times("interlace-mode=progressive", 107892107893, 60000, 2), {2423530811, 2423532313});
  EXPECT_EQ(times(kInterlaced, 1, 30000, 2), {3003, 4504, 6006, 7507});
  EXPECT_EQ(times(kInterlaced + std::string{",segmented-frame=true"}, 1, 30000, 2),
            {3003, 3003, 6006, 6006});
}

TEST(rtp, a_file_has_the_clocks_time_from_its_first_frame) {
  TestPipeline pipeline{
      "itutestsrc num-buffers=3 ! video/x-raw,format=UYVY,width=16,height=2,framerate=25/1 ! "
      "iturtppay"};
  for (int frame = 0; frame < 3; ++frame) {
    const Packet packet = Packet::parse(bytes_of(pipeline.pull().get()));
    const guint64 ticks =
        gst_util_uint64_scale(gst_element_get_base_time(pipeline.pipeline()), 90000, GST_SECOND);
    EXPECT(packet.time - static_cast<std::uint32_t>(ticks + guint64{3600} * frame) <= 1);
  }
}

LOOP_TEST(rtp, every_format_is_sent_as_the_standard_says, 3 * kSentFormats.size()) {
  Random random(index);
  const reference::Format& format = reference::format(kSentFormats.at(index / 3));
  const bool is_block = random.coin();
  const int width =
      usable_width(format, format, is_block ? random.between(320, 800) : random.between(1, 700));
  const int height = random.between(2, 9);
  const int fields = random.between(1, 2);
  const int mtu = is_block ? 1452 : random.pick(std::array{212, 577, 1452, 8952});
  set_context(formatted("{} {}x{}, {} fields, mtu {}", format.name, width, height, fields, mtu));
  StreamHarness pay{formatted("iturtppay packing={} mtu={} seqnum-offset=32767",
                              is_block ? "block" : "general", mtu),
                    caps(format.name, width, height, fields == 2 ? kInterlaced : "")};
  // The packets of the first frame are still held while the second is made.
  const Pictures pictures{noise(format, width, height, random),
                          noise(format, width, height, random)};
  pay.feed(pictures);
  const Buffers out = pay.take();
  const Packets packets = parsed(out);
  for (std::size_t i = 0; i < out.size(); ++i) {
    const auto size = static_cast<int>(gst_buffer_get_size(out[i].get()));
    EXPECT(size <= mtu);
    if (is_block && !packets[i].marker)
      EXPECT_EQ(size - 14 - 6 * std::ssize(packets[i].rows), 1260);
  }
  const std::size_t each = packets.size() / 2;
  for (std::size_t frame = 0; frame < 2; ++frame) {
    const std::vector<Bytes> rows = reference::rtp::receive(
        std::span{packets}.subspan(frame * each, each), format, height, fields);
    for (int y = 0; y < height; ++y)
      EXPECT(rows[y] == reference::rtp::groups_of(pictures[frame], y));
  }
}

TEST(rtp, the_sequence_number_has_32_bits) {
  StreamHarness pay{"iturtppay mtu=212 seqnum-offset=32767", caps("UYVY", 1920, 1080)};
  for (int frame = 0; frame < 2; ++frame) pay.feed(pay.next(blank_buffer(pay.input_info().size)));
  const Buffers out = pay.take();
  EXPECT(out.size() > 32769);
  EXPECT_EQ(Packet::parse(bytes_of(out.back().get())).sequence, 32767 + out.size() - 1);
}

LOOP_TEST(rtp, every_system_comes_back_with_its_own_caps, itu::kSystems.size()) {
  const itu::System& system = itu::kSystems.at(index);
  const bool is_huge = system.size.height > 2160;
  const std::string source = formatted(
      "itutestsrc system={} pattern={} aspect={} dynamic-range={} num-buffers={} ! "
      "video/x-raw,format=v210",
      system.nick, system.is_uhd() ? "bars75" : "motion", index % 2 == 0 ? "4:3" : "16:9",
      system.allows(itu::DynamicRange::hlg) ? std::array{"sdr", "hlg", "pq", "sdr"}.at(index % 4)
                                            : "sdr",
      is_huge ? 1 : 2);
  TestPipeline sent{source};
  TestPipeline received{source +
                        formatted(" ! iturtppay packing={} ! iturtpdepay ! video/x-raw,format=v210",
                                  index % 2 == 0 ? "block" : "general")};
  while (const Owned<GstBuffer> original = sent.pull()) {
    const Owned<GstBuffer> copy = received.pull();
    EXPECT(copy && bytes_of(copy.get()) == bytes_of(original.get()));
    EXPECT_EQ(copy->pts, original->pts);
    EXPECT_EQ(GST_BUFFER_FLAGS(copy.get()) >> 20, GST_BUFFER_FLAGS(original.get()) >> 20);
    set_context(itu::take_string(gst_caps_to_string(gst_sample_get_caps(received.sample()))));
    EXPECT(gst_caps_is_equal(gst_sample_get_caps(received.sample()),
                             gst_sample_get_caps(sent.sample())));
  }
  EXPECT(!received.pull() && received.messages(GST_MESSAGE_WARNING).empty());
}

TEST(rtp, the_payloader_says_once_what_stays_behind) {
  StreamHarness pay{"iturtppay", caps("UYVY", 16, 16, "colorimetry=bt709")};
  for (int i = 0; i < 3; ++i) {
    const Owned<GstBuffer> frame = pay.next(blank_buffer(pay.input_info().size));
    add_timecode(frame.get(), formatted("10:00:00:0{}", i), 25, 1);
    const std::array<guint8, 2> pair{0x94, 0x2c};
    gst_buffer_add_video_caption_meta(frame.get(), GST_VIDEO_CAPTION_TYPE_CEA608_RAW, pair.data(),
                                      pair.size());
    pay.feed(frame);
  }
  EXPECT_SAYS(pay.messages(GST_MESSAGE_INFO), "timecode");
  EXPECT_SAYS(pay.messages(GST_MESSAGE_WARNING), "captions");
}

TEST(rtp, what_cannot_be_sent_is_refused_with_its_cure) {
  for (const auto& [properties, video, cure] : std::vector<std::array<std::string, 3>>{
           {"", caps("I420", 16, 16), "Put ituconform"},
           {"", caps("UYVY", 16, 16, "interlace-mode=mixed"), "one scan"},
           {"", caps("UYVY", 16, 16, "framerate=0/1"), "steady rate"},
           {"packing=block", caps("UYVY", 16, 16), "packing=general"},
           {"mtu=9000", caps("UYVY", 16, 16), "8952"},
           {"address=\"1.2.3.4 a=x\"", caps("UYVY", 16, 16), "not an IP address"},
           {"reference-clock=\"a\nb\"", caps("UYVY", 16, 16), "one word"},
           {"sdp-location=/no/such/folder/a.sdp", caps("UYVY", 16, 16), "Change sdp-location"}}) {
    set_context(cure);
    Harness pay{"iturtppay " + properties, video};
    EXPECT(!pay.push_blank());
    EXPECT(pay.messages(GST_MESSAGE_ERROR).at(0).find(cure) != std::string::npos);
  }
}

}  // namespace
}  // namespace network
