// Tests itupulldown, and the draining and latency that the cadence elements have in common.
#include "check/cadence/expect.hpp"

namespace {

using namespace film;

TEST(cadence, each_pattern_gives_its_fields_in_either_order) {
  const std::array<std::array<const char*, 2>, 4> patterns{{{"2:3", "AA BB BC CD DD"},
                                                            {"2:3:3:2", "AA BB BC CC DD"},
                                                            {"3:2", "AA AB BC CC DD"},
                                                            {"2:2", "AA BB CC DD"}}};
  const Pictures frames = panning_frames(12);
  for (const auto& [pattern, cycle] : patterns) {
    for (const bool top_first : {true, false}) {
      support::set_context(pattern);
      StreamHarness harness{itu::formatted("itupulldown pattern={}", pattern), caps(kFilmCaps),
                            top_first ? "" : "video/x-raw,field-order=bottom-field-first"};
      harness.feed(frames);
      const Buffers out = harness.finish();
      expect_same(harness.pictures_of(out),
                  telecine(frames, cadence_from_letters(cycle, 12), top_first));
      EXPECT(support::has_contiguous_timestamps(out, out.size() == 12 ? 24000 : 30000, 1001));
      EXPECT_EQ(harness.output_field("segmented-frame"), "false");
    }
  }
}

LOOP_TEST(cadence, pull_down_weaves_every_format_and_size, reference::kFormatCount) {
  const reference::Format& format = reference::formats()[index];
  support::Random random(index);
  const int width = support::usable_width(format, format, random.between(1, 70));
  const int height = random.between(1, 30);
  Pictures frames;
  while (frames.size() < 4) frames.push_back(support::noise(format, width, height, random));
  StreamHarness harness{"itupulldown", support::caps(format.name, width, height, kFilmCaps)};
  expect_same(harness.run(frames), telecine(frames, cadence_from_letters("AA BB BC CD DD", 4)));
}

TEST(cadence, progressive_output_repeats_frames_without_a_copy) {
  for (const int rate : {24, 25}) {
    StreamHarness harness{"itupulldown", caps(itu::formatted("framerate={}/1", rate)),
                          "video/x-raw,interlace-mode=progressive"};
    const Owned<GstBuffer> first = harness.next(panning_frame(0));
    harness.feed(first);
    harness.feed({panning_frame(1)});
    const Buffers out = harness.finish();
    EXPECT_EQ(frame_indices(harness.pictures_of(out), panning_frames(2)),
              rate == 24 ? std::vector{0, 0, 1, 1, 1} : std::vector{0, 0, 1, 1});
    EXPECT(support::has_contiguous_timestamps(out, rate == 24 ? 60 : 50, 1));
    EXPECT(support::shares_memory(first.get(), out[1].get()));
  }
}

LOOP_TEST(cadence, timecode_sets_the_phase_and_puts_frame_a_on_multiples_of_five, 4) {
  const Pictures frames = panning_frames(28);
  StreamHarness harness{"itupulldown", caps(kFilmCaps)};
  for (int i = index; i < 28; ++i) {
    const Owned<GstBuffer> buffer = harness.next(frames[i]);
    support::add_timecode(buffer.get(), itu::formatted("01:00:{:02}:{:02}", i / 24, i % 24), 24000,
                          1001);
    harness.feed(buffer);
  }
  const Buffers out = harness.finish();
  const std::vector<int> found = frame_indices(
      harness.pictures_of(out), telecine(frames, cadence_from_letters("AA BB BC CD DD", 28)));
  EXPECT(found.back() == 34 && std::ssize(found) >= 34 - index);
  for (std::size_t i = 0; i < out.size(); ++i) {
    const int count = static_cast<int>(35 - out.size() + i);
    EXPECT(found[i] == count || i == 0);
    EXPECT_EQ(support::timecode_of(out[i].get()),
              itu::formatted("01:00:{:02}:{:02}", count / 30, count % 30));
  }
}

LOOP_TEST(cadence, a_stream_of_any_length_shows_its_last_frame_whole, 8) {
  const Pictures frames = panning_frames(index + 1);
  StreamHarness harness{"itupulldown ! itupullup", caps(kFilmCaps)};
  expect_same(harness.run(frames), frames);
}

TEST(cadence, a_gap_keeps_the_phase_and_a_flush_starts_it_again) {
  const Pictures frames = panning_frames(12);
  StreamHarness harness{"itupulldown", caps("framerate=24/1")};
  harness.feed({frames.begin(), frames.begin() + 4});
  harness.skip(4);
  harness.feed({frames.begin() + 8, frames.end()});
  const Buffers out = harness.take();
  EXPECT_EQ(frame_indices(harness.pictures_of(out),
                          telecine(frames, cadence_from_letters("AA BB BC CD DD", 12))),
            std::vector{0, 1, 2, 3, 4, 10, 11, 12, 13, 14});
  EXPECT(out[5]->pts == support::frame_time(10, 30, 1) && GST_BUFFER_IS_DISCONT(out[5].get()));

  harness.feed(panning_frames(2));
  EXPECT(!harness.take().empty());
  harness.flush();
  expect_same(harness.run(panning_frames(4)),
              telecine(frames, cadence_from_letters("AA BB BC CD DD", 4)));
}

LOOP_TEST(cadence, held_frames_drain_under_the_old_caps, 3) {
  constexpr std::array kElements{"itupullup pattern=2:2", "itupsfdec mode=auto",
                                 "itupulldown pattern=2:2"};
  const char* scan = index == 2 ? "" : "interlace-mode=interleaved";
  StreamHarness harness{kElements.at(index), caps(scan)};
  harness.feed(panning_frames(3));
  harness.set_input(support::caps("I422_10LE", 48, 32, scan));
  const Buffers old = harness.take();
  EXPECT_EQ(old.size(), 3);
  for (const auto& buffer : old) EXPECT_EQ(gst_buffer_get_size(buffer.get()), 4 * kWidth * kHeight);
  harness.feed(panning_frames(3, "I422_10LE", 48, 32));
  const Buffers out = harness.finish();
  expect_same(harness.pictures_of(out), panning_frames(3, "I422_10LE", 48, 32));
  EXPECT(support::has_contiguous_timestamps(out, 25, 1, 120 * GST_MSECOND));
}

TEST(cadence, the_reported_latency_covers_what_is_held) {
  const std::array<std::array<const char*, 2>, 5> cases{
      {{"itupulldown", kFilmCaps},
       {"itupullup", kVideoCaps},
       {"itupsfdec mode=auto", kVideoCaps},
       {"ituconform system=720p59.94", kVideoCaps},
       {"ituconform system=480i59.94", "framerate=50/1"}}};
  for (const auto& [element, fields] : cases) {
    support::set_context(element);
    StreamHarness harness{element, caps(fields)};
    GstClockTimeDiff longest = 0;
    for (const Picture& picture : panning_frames(24)) {
      const Owned<GstBuffer> in = harness.next(picture);
      harness.feed(in);
      for (const auto& out : harness.take())
        longest = std::max(longest, GST_CLOCK_DIFF(out->pts, in->pts));
    }
    const auto latency =
        static_cast<GstClockTimeDiff>(gst_harness_query_latency(harness.gst_harness()));
    EXPECT(longest > 0);
    EXPECT_EQ(std::max(latency, longest), latency);
    EXPECT(latency < longest + 100'000'000);
  }
}

}  // namespace
