// Tests that itupullup restores the film frames, also through cuts, stills, fades and noise.
#include "check/cadence/expect.hpp"

namespace {

using namespace film;

constexpr const char* kTwoThree = "AA BB BC CD DD";
constexpr const char* kBottomFirstCaps =
    "framerate=30000/1001,interlace-mode=interleaved,field-order=bottom-field-first";

// Returns the fields of 2:3 pull-down, without `count` video frames from frame `first` on.
std::vector<FieldSources> two_three_with_cut(int film_frames, int first, int count) {
  std::vector<FieldSources> pairs = cadence_from_letters(kTwoThree, film_frames);
  pairs.erase(pairs.begin() + first, pairs.begin() + first + count);
  return pairs;
}

Pictures whole_pictures(const Pictures& frames, const std::vector<FieldSources>& pairs) {
  Pictures whole;
  for (const int frame : whole_frames(pairs)) whole.push_back(frames[frame]);
  return whole;
}

// Returns the indices of the film frames in `out`. Interpolated frames are left out.
std::vector<int> restored(const Pictures& out, const Pictures& frames) {
  std::vector<int> found = frame_indices(out, frames);
  std::erase(found, -1);
  return found;
}

std::string events_of(StreamHarness& harness) {
  std::string events;
  for (const auto& posted : harness.bus().named("itupullup")) events += posted.text("event") + " ";
  return events;
}

LOOP_TEST(cadence, every_whole_frame_is_restored_for_any_start_and_end_phase, 25) {
  const Pictures frames = panning_frames(32);
  for (const char* cycle : {kTwoThree, "AA BB BC CC DD", "AA AB BC CC DD"}) {
    for (const bool top_first : {true, false}) {
      support::set_context(itu::formatted("{} {}", cycle, top_first));
      const std::vector<FieldSources> all = cadence_from_letters(cycle, 32);
      const std::vector<FieldSources> pairs{all.begin() + index % 5, all.end() - index / 5};
      StreamHarness harness{"itupullup", caps(top_first ? kVideoCaps : kBottomFirstCaps)};
      harness.feed(telecine(frames, pairs, top_first));
      const Buffers out = harness.finish();
      EXPECT_EQ(frame_indices(harness.pictures_of(out), frames), whole_frames(pairs));
      EXPECT(support::has_contiguous_timestamps(out, 24000, 1001));
    }
  }
}

LOOP_TEST(cadence, pull_up_works_in_every_format, reference::kFormatCount) {
  const std::string_view format = reference::formats()[index].name;
  const int width = 42 + 2 * index;
  const int height = 33 + index % 7;
  const Pictures frames = panning_frames(16, format, width, height);
  const auto pairs = two_three_with_cut(16, 0, index % 5);
  StreamHarness harness{"itupullup", support::caps(format, width, height, kVideoCaps)};
  EXPECT_EQ(frame_indices(harness.run(telecine(frames, pairs)), frames), whole_frames(pairs));
}

TEST(cadence, pull_up_undoes_two_two_and_frame_repeats) {
  const std::array<std::array<const char*, 3>, 4> cases{
      {{kFilmCaps, "", "video/x-raw,interlace-mode=progressive"},
       {"framerate=25/1", "", "video/x-raw,interlace-mode=progressive"},
       {"framerate=25/1", "", "video/x-raw"},
       {kFilmCaps, "pattern=2:2", "video/x-raw"}}};
  for (const auto& [rate, pattern, between] : cases) {
    support::set_context(itu::formatted("{}{}{}", rate, pattern, between));
    StreamHarness harness{itu::formatted("itupulldown {} ! {} ! itupullup", pattern, between),
                          caps(rate)};
    expect_same(harness.run(panning_frames(30)), panning_frames(30));
    EXPECT_EQ(harness.output_info().fps_n, harness.input_info().fps_n);
  }
}

// The loop tries five lengths of cut at each of the five phases.
LOOP_TEST(cadence, a_cut_relocks_with_no_combed_frame, 25) {
  const Pictures frames = panning_frames(60);
  const auto pairs = two_three_with_cut(60, 30 + index % 5, 6 + index / 5);
  StreamHarness harness{"itupullup", caps(kVideoCaps)};
  EXPECT_EQ(frame_indices(harness.run(telecine(frames, pairs)), frames), whole_frames(pairs));
  const std::string events = events_of(harness);
  EXPECT(events.starts_with("lock phase "));
  if (index / 5 != 4) EXPECT(events.find("break") != std::string::npos);
}

TEST(cadence, the_phase_holds_through_a_still_and_follows_a_cut) {
  Pictures frames = panning_frames(80);
  std::fill(frames.begin() + 14, frames.begin() + 34, frames[14]);
  const auto pairs = two_three_with_cut(80, 65, 2);
  StreamHarness harness{"itupullup", caps(kVideoCaps)};
  expect_same(harness.run(telecine(frames, pairs)), whole_pictures(frames, pairs));
  std::vector<support::MessageFields> posted = harness.bus().named("itupullup");
  std::erase_if(posted, [](const auto& one) { return one.text("event") == "orphan"; });
  EXPECT_EQ(posted.size(), 5);
  EXPECT(posted[2].text("event") == "break" && std::abs(posted[2].number("frame") - 65) <= 1);
  EXPECT(posted[1].number("phase") == 0 && posted[4].number("phase") == 3);
}

LOOP_TEST(cadence, the_phase_holds_through_a_fade, 5) {
  Pictures frames = panning_frames(72);
  for (int i = 12; i < 60; ++i) {
    frames[i] = frames[11];
    for (int& code : frames[i].components[0].values)
      code = 64 + (code - 64) * std::max(std::abs(i - 36) - 3, 0) / 22;
  }
  const auto pairs = two_three_with_cut(72, 0, index);
  StreamHarness harness{"itupullup", caps(kVideoCaps)};
  expect_same(harness.run(telecine(frames, pairs)), whole_pictures(frames, pairs));
  EXPECT(events_of(harness).find("break") == std::string::npos);
}

LOOP_TEST(cadence, the_phase_holds_through_noise, 5) {
  Pictures frames = panning_frames(60);
  std::fill(frames.begin() + 20, frames.begin() + 40, frames[20]);
  const auto pairs = two_three_with_cut(60, 0, index);
  Pictures video = telecine(frames, pairs);
  support::Random random(index);
  for (Picture& picture : video) {
    for (int& code : picture.components[0].values) code += random.between(-16, 16);
  }
  StreamHarness harness{"itupullup", caps(kVideoCaps)};
  const Pictures out = harness.run(video);
  const std::vector<int> wanted = whole_frames(pairs);
  EXPECT_EQ(out.size(), wanted.size());
  for (std::size_t i = 0; i < out.size(); ++i) EXPECT_PICTURE(out[i], frames[wanted[i]], 16);
  EXPECT(events_of(harness).find("break") == std::string::npos);
}

TEST(cadence, true_video_is_deinterlaced_and_reported) {
  const Pictures frames = panning_frames(48);
  Pictures video = telecine(frames, cadence_from_letters(kTwoThree, 48));
  for (int i = 20; i < 40; ++i)
    video[i] = weave_fields(panning_frame(100 + i), panning_frame(100.5 + i));
  StreamHarness harness{"itupullup", caps(kVideoCaps)};
  const Pictures out = harness.run(video);
  EXPECT_NEAR(out.size(), 48, 1);
  EXPECT_EQ(restored(out, frames).size(), 32);
  // Each deinterlaced frame must be close to the picture of one instant, so it has no combing.
  for (int i = 17; i < 31; ++i) {
    int least = 1024;
    for (int field = 200; field < 300; ++field)
      least = std::min(least, support::difference(out[i], panning_frame(field / 2.0)).largest);
    EXPECT(least < 48);
  }
  EXPECT(events_of(harness).find("video") != std::string::npos);
  EXPECT_SAYS(harness.messages(GST_MESSAGE_WARNING), "no film cadence", "ituconform");
}

TEST(cadence, many_cuts_do_not_make_the_output_drift) {
  const Pictures frames = panning_frames(200);
  const std::vector<FieldSources> all = cadence_from_letters(kTwoThree, 200);
  std::vector<FieldSources> pairs;
  for (int start = 3; start < 230; start += 20)
    pairs.insert(pairs.end(), all.begin() + start, all.begin() + start + 15);
  StreamHarness harness{"itupullup", caps(kVideoCaps)};
  EXPECT_EQ(restored(harness.run(telecine(frames, pairs)), frames), whole_frames(pairs));
  EXPECT_NEAR(gst_harness_buffers_received(harness.gst_harness()), pairs.size() * 0.8, 2.5);
}

TEST(cadence, soft_pull_down_is_read_from_its_flags) {
  constexpr unsigned kTop = GST_VIDEO_BUFFER_FLAG_TFF;
  constexpr unsigned kRepeat = GST_VIDEO_BUFFER_FLAG_RFF;
  for (const char* mode : {"mixed", "progressive", "interleaved"}) {
    support::set_context(mode);
    StreamHarness harness{"itupullup",
                          caps(itu::formatted("framerate=30000/1001,interlace-mode={}", mode))};
    const Pictures frames = panning_frames(12);
    for (int i = 0, field = 0; i < 12; ++i) {
      const Owned<GstBuffer> buffer =
          harness.next(frames[i], std::array{kTop | kRepeat, 0U, kRepeat, kTop}.at(i % 4));
      buffer->pts = support::frame_time(field, 60000, 1001);
      field += 3 - i % 2;
      buffer->duration = support::frame_time(field, 60000, 1001) - buffer->pts;
      harness.feed(buffer);
    }
    const Buffers out = harness.finish();
    expect_same(harness.pictures_of(out), frames);
    EXPECT(support::has_contiguous_timestamps(out, 24000, 1001));
  }
}

TEST(cadence, timecode_makes_the_round_trip) {
  support::TestPipeline playback{
      "itutestsrc pattern=motion num-buffers=60 timecode-start=09:59:59:00 ! " + caps(kFilmCaps) +
      " ! itupulldown ! itupullup"};
  for (int i = 0; i < 60; ++i) {
    const char* second = std::array{"09:59:59", "10:00:00", "10:00:01"}.at(i / 24);
    EXPECT_EQ(support::timecode_of(playback.pull().get()),
              itu::formatted("{}:{:02}", second, i % 24));
  }
  EXPECT(!playback.pull());
}

}  // namespace
