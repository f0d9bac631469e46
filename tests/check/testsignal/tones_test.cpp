// Tests itutonesrc against the published timings of the idents, and against the sine itself.
#include <gst/check/gsttestclock.h>

#include <cmath>
#include <numbers>

#include "support/stream_harness.hpp"
#include "support/test.hpp"
#include "support/test_pipeline.hpp"

namespace tones {
namespace {

using namespace support;

template <class Value>
std::vector<Value> values_in(const Owned<GstBuffer>& buffer) {
  std::vector<Value> values(gst_buffer_get_size(buffer.get()) / sizeof(Value));
  gst_buffer_extract(buffer.get(), 0, values.data(), values.size() * sizeof(Value));
  return values;
}

double sine(double hertz, double decibels, guint64 sample) {
  return std::pow(10, decibels / 20) *
         std::sin(2 * std::numbers::pi * hertz * static_cast<double>(sample) / 48000);
}

TEST(testsignal, tone_has_the_nearest_code_even_after_a_week) {
  for (const double level : {-18.0, -20.0, 0.0}) {
    TestPipeline words{
        formatted("itutonesrc level={} ! audio/x-raw,format=S16LE,channels=1", level)};
    const std::vector codes = values_in<std::int16_t>(words.pull());
    for (std::size_t n = 0; n < codes.size(); ++n)
      EXPECT_EQ(codes[n], std::min(std::round(32768 * sine(1000, level, n)), 32767.0));
  }
  TestPipeline pipeline{"itutonesrc system=1080i59.94 ! audio/x-raw,format=S24_32LE"};
  pipeline.pull();
  EXPECT(pipeline.seek(1, gint64{7} * 86400 * 1'000'000'000));
  const Owned<GstBuffer> buffer = pipeline.pull();
  // The frame at that time is number 18125874, and each has 8008/5 samples.
  EXPECT_EQ(buffer->offset, (guint64{18125874} * 8008 + 2) / 5);
  const std::vector codes = values_in<std::int32_t>(buffer);
  for (std::size_t i = 0; i < codes.size(); ++i)
    EXPECT_EQ(codes[i], std::round(8388608 * sine(1000, -18, (buffer->offset + i / 2) % 48)));
}

TEST(testsignal, buffers_of_sound_follow_the_frames) {
  TestPipeline pipeline{"itutonesrc system=1080i59.94"};
  guint64 sample = 0;
  for (const guint64 count : {1602, 1601, 1602, 1601, 1602, 1602}) {
    const Owned<GstBuffer> buffer = pipeline.pull();
    EXPECT_EQ(gst_buffer_get_size(buffer.get()), count * 6);
    EXPECT_EQ(buffer->pts, frame_time(sample, 48000, 1));
    sample += count;
  }
}

struct Burst {
  int channel;
  int from_ms;
  int to_ms;
  double hertz = 1000;
  double level = -18;
};

void expect_cycle(const std::string& properties, std::size_t channels, int cycle_ms,
                  const std::vector<Burst>& bursts) {
  TestPipeline pipeline{"itutonesrc " + properties + " ! audio/x-raw,format=F32LE"};
  for (guint64 n = 0; n < guint64{48} * (cycle_ms + 1000);) {
    const std::vector samples = values_in<float>(pipeline.pull());
    for (std::size_t i = 0; i < samples.size(); i += channels, ++n) {
      const auto place = static_cast<int>(n % (guint64{48} * cycle_ms));
      std::array<double, 6> wanted{};
      for (const Burst& burst : bursts) {
        if (place >= 48 * burst.from_ms && place < 48 * burst.to_ms)
          wanted.at(burst.channel) = sine(burst.hertz, burst.level, place - 48 * burst.from_ms);
      }
      for (std::size_t c = 0; c < channels; ++c) EXPECT_NEAR(samples[i + c], wanted.at(c), 1e-8);
    }
  }
}

TEST(testsignal, the_idents_have_their_published_timings) {
  expect_cycle("wave=ebu-ident", 2, 3000, {{0, 250, 3000}, {1, 0, 3000}});
  expect_cycle("wave=glits", 2, 4000,
               {{0, 250, 4000}, {1, 0, 500}, {1, 750, 1000}, {1, 1250, 4000}});
  std::vector<Burst> blits{{0, 0, 600, 880},      {1, 800, 1400, 880},  {2, 1600, 2200, 1320},
                           {3, 2400, 3000, 82.5}, {4, 3200, 3800, 660}, {5, 4000, 4600, 660},
                           {1, 4800, 9900},       {0, 4800, 5800},      {0, 6100, 6400},
                           {0, 6700, 7000},       {0, 7300, 7600},      {0, 7900, 9900}};
  for (int channel = 0; channel < 6; ++channel) blits.push_back({channel, 10200, 13200, 2000, -24});
  expect_cycle("wave=blits", 6, 13400, blits);
}

TEST(testsignal, a_pip_starts_with_the_frame_that_flashes_on_the_clocks_grid) {
  constexpr GstClockTime kBase = 1'000'500'012'345;
  const std::string live = " system=480i59.94 is-live=true align-to-clock=true";
  const Owned<GstClock> picture_clock{gst_test_clock_new_with_start_time(kBase)};
  const Owned<GstClock> sound_clock{gst_test_clock_new_with_start_time(kBase)};
  TestPipeline picture{"itutestsrc pattern=sync" + live + " ! video/x-raw,format=Y42B",
                       picture_clock.get(), kBase};
  TestPipeline sound{"itutonesrc wave=sync" + live + " ! audio/x-raw,format=S16LE,channels=1",
                     sound_clock.get(), kBase};
  for (guint64 frame = 29986; frame < 30001; ++frame) {
    gst_test_clock_crank(GST_TEST_CLOCK(picture_clock.get()));
    gst_test_clock_crank(GST_TEST_CLOCK(sound_clock.get()));
    const Owned<GstBuffer> video = picture.pull();
    const Owned<GstBuffer> audio = sound.pull();
    EXPECT_NEAR(static_cast<double>(audio->pts), static_cast<double>(video->pts), 1e9 / 96000);
    EXPECT_EQ(bytes_of(video.get())[200 * 720 + 360] == 235, frame == 30000);
    const std::vector codes = values_in<std::int16_t>(audio);
    EXPECT_EQ(codes[0], 0);
    EXPECT_EQ(codes[1], frame == 30000 ? std::round(32768 * sine(1000, -18, 1)) : 0);
  }
}

}  // namespace
}  // namespace tones
