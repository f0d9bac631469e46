// Tests iturtpdepay on packets from tests/reference, over a network that does its worst.
#include "check/rtp/network.hpp"

namespace network {
namespace {

// Eight frames of 16 rows, with two packets in each row.
struct Stream {
  static constexpr std::size_t kPacketsInFrame = 32;

  explicit Stream(Sender sender = {}, std::uint32_t first_time = 0xffffe000, unsigned seed = 1) {
    Random random{seed};
    for (std::uint32_t frame = 0; frame < 8; ++frame) {
      pictures.push_back(noise(reference::format("I422_10LE"), 80, 16, random));
      std::ranges::copy(sender.send(pictures.back(), first_time + 3600 * frame),
                        std::back_inserter(packets));
    }
  }
  [[nodiscard]] std::string sdp(const std::string& more = "; exactframerate=25") const {
    return sdp_for(pictures[0], more);
  }

  Pictures pictures;
  Packets packets;
};

void expect_pictures(const Pictures& got, const Pictures& wanted) {
  EXPECT_EQ(got.size(), wanted.size());
  for (std::size_t i = 0; i < got.size(); ++i) EXPECT_PICTURE(got[i], wanted[i], 0);
}

LOOP_TEST(rtp, every_format_is_received_in_both_numberings, 3 * kSentFormats.size()) {
  Random random(index);
  const reference::Format& format = reference::format(kSentFormats.at(index / 3));
  const int width = usable_width(format, format, random.between(1, 300));
  const int height = random.between(4, 12);
  Sender sender{random.between(1, 2), random.coin(), 0, random.between(1, 90),
                random.coin() ? 1800U : 0U};
  set_context(formatted("{} {}x{}, {} fields", format.name, width, height, sender.fields));
  const Pictures pictures{noise(format, width, height, random),
                          noise(format, width, height, random)};
  Depayloader depay{sdp_for(pictures[0], sender.fields == 2 ? "; exactframerate=25; interlace"
                                                            : "; exactframerate=25"),
                    formatted("video/x-raw,format={}", format.name)};
  depay.send(sender.send(pictures[0], 7));
  depay.send(sender.send(pictures[1], 3607));
  const Buffers out = depay.take();
  expect_pictures(depay.pictures_of(out), pictures);
  EXPECT(has_contiguous_timestamps(out, 25, 1));
}

TEST(rtp, rows_may_have_the_numbers_of_raster_lines) {
  Random random{1};
  const Picture picture = noise(reference::format("UYVY"), 1280, 720, random);
  Depayloader depay{sdp_for(picture, "; exactframerate=50")};
  depay.send(Sender{.first_row_number = 26, .groups_in_packet = 320}.send(picture, 0));
  expect_pictures(depay.pictures_of(depay.take()), {picture});
}

TEST(rtp, lost_packets_are_concealed_counted_and_reported) {
  Stream stream{{.next = {.sequence = 0xffe0}}};
  Pictures wanted = stream.pictures;
  // These are the first and the last packet of a frame, two in a row, and a whole frame.
  std::vector<std::size_t> lost{32, 95, 100, 101};
  for (std::size_t i = 160; i < 192; ++i) lost.push_back(i);
  for (const std::size_t packet : lost) {
    const std::size_t frame = packet / Stream::kPacketsInFrame;
    const int y = static_cast<int>(packet % Stream::kPacketsInFrame / 2);
    for (int c = 0; c < 3; ++c) {
      const int half = wanted[frame].components.at(c).width / 2;
      for (int x = static_cast<int>(packet % 2) * half, n = 0; n < half; ++x, ++n)
        wanted[frame].components.at(c).at(x, y) = wanted[frame - 1].components.at(c).at(x, y);
    }
  }
  Depayloader depay{stream.sdp()};
  for (std::size_t i = 0; i < stream.packets.size(); ++i) {
    if (std::ranges::count(lost, i) == 0) depay.send(stream.packets[i].bytes());
  }
  const Buffers out = depay.finish();
  expect_pictures(depay.pictures_of(out), wanted);
  EXPECT(has_contiguous_timestamps(out, 25, 1));
  EXPECT_EQ(depay.count("packets-lost"), std::ssize(lost));
  EXPECT_EQ(depay.count("frames-concealed"), 4);
  EXPECT_SAYS(depay.messages(GST_MESSAGE_WARNING), "lost", "concealed");
  EXPECT_NEAR(depay.bus().named("iturtpdepay").at(0).number("concealed"), 100.0 / 32, 1e-9);
}

// Each packet is lost on at most one path. The second path lags, and both reorder.
LOOP_TEST(rtp, two_paths_protect_each_other, 12) {
  Random random(index);
  const int fields = 1 + index % 2;
  const Stream stream{
      {.fields = fields, .numbers_frame_rows = index % 4 == 3, .second_field_ticks = 1800}};
  const int lag = random.between(0, 30);
  std::vector<std::pair<int, const Packet*>> arrivals;
  for (int i = 0; i < std::ssize(stream.packets); ++i) {
    const int lost_on = i / 32 == 3 ? 0 : random.between(0, 5);
    for (int path = 0; path < 2; ++path) {
      if (path != lost_on)
        arrivals.emplace_back(i + path * lag + random.between(0, 6), &stream.packets[i]);
    }
  }
  std::ranges::sort(arrivals);
  Depayloader depay{
      stream.sdp(fields == 2 ? "; exactframerate=25; interlace" : "; exactframerate=25")};
  for (const auto& [time, packet] : arrivals) depay.send(packet->bytes());
  expect_pictures(depay.pictures_of(depay.finish()), stream.pictures);
  EXPECT_EQ(depay.count("packets-lost"), 0);
  EXPECT_EQ(depay.count("packets-duplicate"), std::ssize(arrivals) - std::ssize(stream.packets));
  EXPECT(depay.messages(GST_MESSAGE_WARNING).empty());
}

TEST(rtp, a_restarted_sender_is_followed) {
  for (const Packet& restart :
       {Packet{.sequence = 9, .time = 5, .source = 2},
        Packet{.sequence = 20000, .time = 0xffffe000}, Packet{.sequence = 7, .time = 0x4000'0000},
        Packet{.time = 0xc000'0000}}) {
    const Stream before;
    const Stream after{{.next = restart}, restart.time, 2};
    Depayloader depay{before.sdp()};
    for (std::size_t i = 0; i < 2 * before.packets.size(); ++i)
      depay.send((i < 256 ? before : after).packets[i % 256].bytes(),
                 (i / 32 + i / 256 * 50) * 40 * GST_MSECOND);
    const Buffers out = depay.finish();
    Pictures wanted = before.pictures;
    wanted.insert(wanted.end(), after.pictures.begin(), after.pictures.end());
    expect_pictures(depay.pictures_of(out), wanted);
    EXPECT_EQ(out[8]->pts, 58 * (40 * GST_MSECOND));
    EXPECT(GST_BUFFER_IS_DISCONT(out[8].get()));
    EXPECT_EQ(depay.count("packets-lost"), 0);
  }
}

TEST(rtp, a_stream_that_is_joined_within_a_frame_starts_with_the_next) {
  const Stream stream;
  Depayloader depay{stream.sdp()};
  depay.send(std::span{stream.packets}.subspan(13));
  expect_pictures(depay.pictures_of(depay.finish()),
                  {stream.pictures.begin() + 1, stream.pictures.end()});
  EXPECT_EQ(depay.count("packets-lost"), 0);
  EXPECT_SAYS(depay.messages(GST_MESSAGE_INFO), "joined");
}

TEST(rtp, stray_packets_do_no_harm_and_are_named) {
  const Stream stream;
  const auto changed = [&](const auto& change) {
    Packet packet = stream.packets[70];
    std::ranges::fill(packet.rows[0].data, 0);
    change(packet);
    return packet.bytes();
  };
  for (const auto& [bytes, cause] : std::vector<std::pair<Bytes, std::string>>{
           {changed([](Packet& packet) { packet.source = 5; }), "second sender"},
           {changed([](Packet& packet) { packet.payload_type = 97; }), "payload type 96"},
           {changed([](Packet& packet) { packet.rows[0].number = 16; }), "do not fit"},
           {changed([](Packet& packet) { packet.rows[0].first_pixel = 42; }), "do not fit"},
           {changed([](Packet& packet) { packet.rows[0].field = 1; }), "progressive"},
           {Bytes(40, 0x80), "cut short"}}) {
    Depayloader depay{stream.sdp()};
    depay.send(std::span{stream.packets}.first(66));
    depay.send(bytes);
    depay.send(std::span{stream.packets}.subspan(66));
    expect_pictures(depay.pictures_of(depay.finish()), stream.pictures);
    EXPECT_EQ(depay.count("packets-rejected"), 1);
    EXPECT_SAYS(depay.messages(GST_MESSAGE_WARNING), cause);
  }
}

LOOP_TEST(rtp, the_stream_recovers_from_any_damage, 30) {
  Random random(index);
  Sender sender{.fields = 1 + index % 2, .numbers_frame_rows = index % 4 == 1};
  const Picture picture = noise(reference::format("I422_10LE"), 80, 16, random);
  Depayloader depay{sdp_for(picture, formatted("{}{}", index % 5 == 0 ? "" : "; exactframerate=25",
                                               sender.fields == 2 ? "; interlace" : ""))};
  for (std::uint32_t frame = 0; frame < 80; ++frame) {
    for (const Packet& packet : sender.send(picture, frame * 3600)) {
      Bytes bytes = packet.bytes();
      for (int n = frame < 30 ? random.between(-8, 3) : 0; n > 0; --n)
        bytes[random.between(0, 22)] ^= 1 << random.between(0, 7);
      if (frame < 30 && random.between(0, 20) == 0) bytes.resize(random.between(1, 130));
      depay.send(bytes);
    }
  }
  const Buffers out = depay.finish();
  EXPECT(out.size() >= 40);
  for (std::size_t i = 1; i < out.size(); ++i) EXPECT(out[i]->pts > out[i - 1]->pts);
  const Pictures pictures = depay.pictures_of(out);
  for (std::size_t i = 1; i <= 30; ++i) EXPECT_PICTURE(pictures[pictures.size() - i], picture, 0);
}

TEST(rtp, a_missing_rate_is_measured) {
  for (const auto& [rate_n, rate_d] : {std::pair{60000, 1001}, {60, 1}, {24000, 1001}, {25, 1}}) {
    const Picture picture = flat("UYVY", 16, 4, {50, 60, 70});
    Sender sender{.fields = 2};
    Depayloader depay{sdp_for(picture, "; interlace")};
    for (guint64 frame = 0; frame < 9; ++frame)
      depay.send(sender.send(picture, gst_util_uint64_scale(frame * 90000, rate_d, rate_n)));
    const Buffers out = depay.finish();
    EXPECT_EQ(depay.output_field("framerate"), formatted("{}/{}", rate_n, rate_d));
    EXPECT(out.size() == 9 && has_contiguous_timestamps(out, rate_n, rate_d));
  }
}

TEST(rtp, timestamps_lose_the_jitter_and_follow_the_drift) {
  const Picture picture = flat("UYVY", 4, 1, {50, 60, 70});
  for (const double speed : {0.999, 1.0, 1.001}) {
    Random random{3};
    Sender sender;
    Depayloader depay{sdp_for(picture)};
    const auto due = [&](std::size_t frame) {
      return 1e9 + 4e7 * speed * static_cast<double>(frame);
    };
    for (std::uint32_t frame = 0; frame < 2000; ++frame)
      depay.send(sender.send(picture, frame * 3600),
                 std::llround(due(frame)) + random.between(0, 5'000'000));
    const Buffers out = depay.finish();
    int steps = 0;
    for (std::size_t i = 1; i < out.size(); ++i) {
      EXPECT_NEAR(static_cast<double>(out[i]->pts), due(i), 15e6);
      steps += out[i]->pts - out[i - 1]->pts != 40 * GST_MSECOND ? 1 : 0;
    }
    EXPECT(speed == 1 ? steps == 0 : steps <= 9);
  }
}

}  // namespace
}  // namespace network
