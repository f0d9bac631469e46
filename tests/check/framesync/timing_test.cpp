// Tests which input frame ituframesync shows at each tick.
#include <malloc.h>

#include "check/framesync/plant.hpp"

namespace plant {
namespace {

constexpr gint64 kFrame = 20 * kMs;

void expect_in_order(const std::vector<long>& shown, long count) {
  const auto first = std::ranges::find(shown, 0);
  EXPECT(shown.end() - first >= count);
  for (long i = 0; i < count; ++i) EXPECT_EQ(first[i], i);
}

TEST(framesync, every_tick_has_a_frame_after_the_reported_delay) {
  Plant plant{"system=576p50 latency=70000000", ""};
  gint64 tick = 0;
  plant.on_frame = [&](GstBuffer* frame) {
    EXPECT_EQ(frame->pts, tick * kFrame);
    EXPECT_EQ(plant.now(), tick * kFrame + 70 * kMs);
    EXPECT_EQ(Plant::number_of(frame), tick < 10 ? -1 : tick);
    ++tick;
  };
  plant.run_until(10 * kFrame);
  plant.set_input(sd_caps());
  for (long i = 10; i < 40; ++i) plant.send(i, i * kFrame, i * kFrame + (i % 4) * 15 * kMs / 2);
  EXPECT_EQ(tick, 37);
  EXPECT_EQ(gst_harness_query_latency(plant.gst_harness()), 70 * kMs);
  gst_harness_set_upstream_latency(plant.gst_harness(), 30 * kMs);
  EXPECT_EQ(gst_harness_query_latency(plant.gst_harness()), 100 * kMs);
}

LOOP_TEST(framesync, jitter_at_the_edge_of_a_tick_costs_nothing, 12) {
  Random random(index);
  Plant plant{"system=576p50"};
  for (long i = 0; i < 500; ++i) {
    const gint64 time =
        (i + 1) * kFrame + index * kFrame / 8 + random.between(-8'000'000, 8'000'000);
    plant.send(i, time, time);
  }
  expect_in_order(plant.shown, 490);
}

LOOP_TEST(framesync, bursts_cost_nothing_however_they_are_stamped, 9) {
  const long burst = 2 + index % 4;
  Plant plant{"system=576p50"};
  for (long i = 0; i < 300; ++i) {
    const gint64 arrival = (i / burst + 1) * burst * kFrame;
    plant.send(i, std::array<gint64, 3>{i * kFrame, arrival, -1}.at(index / 3), arrival);
  }
  expect_in_order(plant.shown, 280);
}

LOOP_TEST(framesync, drift_slips_once_for_each_frame_of_error, 12) {
  Random random(index);
  const double speed = index / 3 % 2 == 0 ? 1.004 : 0.996;
  const bool counts_frames = index >= 6;
  Plant plant{"system=576p50"};
  for (long i = 0; i < 5000; ++i) {
    const gint64 arrival = std::llround(static_cast<double>(i * kFrame) / speed) +
                           random.between(0, index % 3 * 4'000'000);
    plant.send(i, counts_frames ? i * kFrame : arrival, arrival);
  }
  // Timestamps that count frames are believed until the latency is used up.
  const double expected = counts_frames && speed < 1 ? 15.5 : 19.5;
  EXPECT_NEAR(plant.count(speed > 1 ? "frames-dropped" : "frames-repeated"), expected, 1.5);
  EXPECT_EQ(plant.count(speed > 1 ? "frames-repeated" : "frames-dropped"), 0);
}

TEST(framesync, after_a_stall_the_delay_is_what_it_was) {
  for (const long stall : {1, 3, 10, 20, 100}) {
    for (const bool keeps_backlog : {false, true}) {
      set_context(formatted("a stall of {} frames, backlog {}", stall, keeps_backlog));
      Plant plant{"system=576p50"};
      for (long i = 0; i < 100 + stall; ++i) {
        const bool is_stalled = i >= 50 && i < 50 + stall;
        if (!is_stalled || keeps_backlog)
          plant.send(i, i * kFrame, (is_stalled ? 50 + stall : i) * kFrame);
      }
      for (long tick = 0; tick < std::ssize(plant.shown); ++tick) {
        const bool was_missed =
            tick >= 50 && tick < 50 + stall && (!keeps_backlog || tick <= 50 + stall - 6);
        EXPECT_EQ(plant.shown[tick], was_missed ? 49 : tick);
      }
      EXPECT_EQ(plant.bus().named("ituframesync").size(), stall == 100 ? 2 : 0);
    }
  }
}

TEST(framesync, timestamps_that_mean_nothing_still_give_every_frame) {
  for (const gint64 origin : {gint64{0}, 5000 * kMs, 3'600'000 * kMs}) {
    Plant plant{"system=576p50"};
    for (long i = 0; i < 200; ++i)
      plant.send(i, origin + i % 100 * kFrame, 10'000 * kMs + i * kFrame);
    expect_in_order(plant.shown, 190);
  }
}

TEST(framesync, a_flood_is_dropped_and_the_delay_comes_back) {
  Plant plant{"system=576p50"};
  long number = 0;
  for (; number < 50; ++number) plant.send(number, number * kFrame, number * kFrame);
  for (; number < 5000; ++number) plant.send(number, number * kFrame, 50 * kFrame);
  EXPECT(plant.count("frames-in") - plant.count("frames-dropped") - plant.count("frames-out") < 40);
  for (; number < 5200; ++number) plant.send(number, number * kFrame, (number - 4950) * kFrame);
  EXPECT_NEAR(plant.shown.back(), 5199 - 6, 1);
}

TEST(framesync, uneven_and_slow_input_is_shown_at_its_times) {
  for (const char* rate : {"framerate=0/1", "framerate=2/1"}) {
    Plant plant{"system=576p50", sd_caps(rate)};
    for (long i = 0; i < 6; ++i) plant.send(i, i * 25 * kFrame, i * 25 * kFrame);
    for (long tick = 0; tick < std::ssize(plant.shown); ++tick)
      EXPECT_EQ(plant.shown[tick], tick / 25);
    EXPECT(plant.bus().named("ituframesync").empty());
  }
}

TEST(framesync, aligned_frames_lie_on_the_grid_of_the_epoch) {
  constexpr GstClockTime kBase = 1'000'000'012'345;
  const Owned<GstClock> clock{gst_test_clock_new_with_start_time(kBase)};
  TestPipeline pipeline{"ituframesync system=480i59.94 align-to-clock=true", clock.get(), kBase};
  for (guint64 frame = 29971; frame < 29976; ++frame) {
    gst_test_clock_crank(GST_TEST_CLOCK(clock.get()));
    EXPECT_EQ(pipeline.pull()->pts + kBase, frame_time(frame, 30000, 1001));
  }
}

// The source is 100 ppm off, jitters, sends bursts, stalls, and switches between two rates.
void simulate(int minutes, double speed) {
  Random random(minutes);
  Plant plant{"system=576p50"};
  gint64 tick = 0;
  long last = -1;
  plant.on_frame = [&](GstBuffer* frame) {
    EXPECT_EQ(frame->pts, tick++ * kFrame);
    EXPECT(Plant::number_of(frame) >= last);
    last = Plant::number_of(frame);
  };
  const long frames = minutes * 3000L;
  long missed = 0;
  // At half the rate, the second half of the frame before a stall is made only after it.
  long overdue = 0;
  long step = 1;
  gint64 held_until = 0;
  std::size_t early_memory = 0;
  for (long i = 0; i < frames; i += step) {
    const auto time_of = [&](long frame) {
      return std::llround(static_cast<double>(frame * kFrame) / speed);
    };
    const int event = random.between(0, 3000);
    if (event == 0 && i + 200 < frames) {
      const long stall = random.between(1, 100);
      missed += stall;
      overdue += step - 1;
      i += stall;
    } else if (event == 1) {
      held_until = time_of(i + 3);
    } else if (event == 2) {
      step = 3 - step;
      plant.set_input(sd_caps(step == 1 ? "framerate=50/1" : "framerate=25/1"));
    }
    const gint64 time = time_of(i) + random.between(0, 3'000'000);
    plant.send(i, time, std::max(time, held_until));
    if (i % 3000 < 2) {
      while (gst_harness_events_in_queue(plant.gst_harness()) > 0)
        gst_event_unref(gst_harness_pull_event(plant.gst_harness()));
      while (const Owned<GstMessage> message{gst_bus_pop(plant.bus().get())})
        EXPECT(message->type != GST_MESSAGE_ERROR);
      if (i < frames / 4) early_memory = mallinfo2().uordblks;
    }
  }
  EXPECT_NEAR(tick, static_cast<double>(frames) / speed - 6, 2);
  const long slips = plant.count("frames-repeated") - plant.count("frames-dropped") - missed;
  const double drift = static_cast<double>(frames) * (1 / speed - 1);
  EXPECT_NEAR(slips, drift, 2);
  set_context(formatted("{} dropped", plant.count("frames-dropped")));
  EXPECT(plant.count("frames-dropped") <= std::max(-drift, 0.0) + 1 + static_cast<double>(overdue));
  EXPECT(mallinfo2().uordblks < early_memory + 200'000);
}

LOOP_TEST(framesync, a_quarter_of_an_hour_of_trouble_loses_no_tick, 2) {
  simulate(15, index == 0 ? 1.0001 : 0.9999);
}
LOOP_TEST(slow, a_day_of_trouble_loses_no_tick, 2) {
  simulate(24 * 60, index == 0 ? 1.0001 : 0.9999);
}

}  // namespace
}  // namespace plant
