// Tests that unread messages are bounded and counted, and that a reader loses none.
#include <thread>

#include "support/stream_harness.hpp"
#include "support/test.hpp"
#include "support/test_pipeline.hpp"

namespace {

using namespace support;

constexpr int kMaxUnread = 1000;

// A harness is a live source, so the element never waits for the reader.
void push_frames(const Harness& harness, int count) {
  for (int i = 0; i < count; ++i) EXPECT(harness.push_blank());
}

std::string fast_source(int frames, const char* chain) {
  return formatted("itutestsrc pattern=black num-buffers={} ! {} ! {}", frames, caps("UYVY", 16, 2),
                   chain);
}

LOOP_TEST(elements, unread_messages_are_bounded_and_the_next_one_counts_the_rest, 2) {
  const char* name = index == 0 ? "itumeter" : "itulegalize";
  Harness harness{name, caps("UYVY", 16, 2)};
  push_frames(harness, kMaxUnread + 234);
  std::vector<MessageFields> posted = harness.bus().named(name);
  EXPECT_EQ(posted.size(), kMaxUnread);
  EXPECT_EQ(posted.back().number("skipped"), 0);
  push_frames(harness, 2);
  posted = harness.bus().named(name);
  EXPECT_EQ(posted.at(0).number("skipped"), 234);
  EXPECT_EQ(posted.at(1).number("skipped"), 0);
}

TEST(elements, a_reader_that_keeps_its_messages_gets_every_one) {
  Harness harness{"itulegalize", caps("UYVY", 16, 2)};
  for (int burst = 0; burst < 3; ++burst) {
    push_frames(harness, kMaxUnread);
    EXPECT(!harness.bus().has(GST_MESSAGE_ERROR));
  }
  EXPECT_EQ(harness.bus().named("itulegalize").size(), 3 * kMaxUnread);
}

TEST(elements, a_fast_stream_waits_for_a_reader_that_lags) {
  constexpr int kFrames = 3 * kMaxUnread;
  TestPipeline pipeline{fast_source(kFrames, "itulegalize ! itumeter")};
  g_object_set(pipeline.element("sink").get(), "max-buffers", 0, "wait-on-eos", FALSE, nullptr);
  std::this_thread::sleep_for(std::chrono::milliseconds{500});
  EXPECT(pipeline.bus().await(GST_MESSAGE_EOS));
  int count = 0;
  for (const Owned<GstMessage>& message : pipeline.bus().take(GST_MESSAGE_ELEMENT)) {
    EXPECT_EQ(MessageFields{gst_message_get_structure(message.get())}.number("skipped"), 0);
    if (!gst_message_has_name(message.get(), "itumeter-summary")) ++count;
  }
  EXPECT_EQ(count, 2 * kFrames);
}

TEST(elements, a_fast_stream_with_no_reader_ends_with_its_summary) {
  TestPipeline pipeline{fast_source(3 * kMaxUnread, "itumeter")};
  // TestPipeline::pull() would read the bus.
  for (int i = 0; i <= 3 * kMaxUnread; ++i) {
    GstSample* sample = nullptr;
    g_signal_emit_by_name(pipeline.element("sink").get(), "pull-sample", &sample);
    EXPECT_EQ(Owned<GstSample>{sample} != nullptr, i < 3 * kMaxUnread);
  }
  const std::vector<Owned<GstMessage>> posted = pipeline.bus().take(GST_MESSAGE_ELEMENT);
  EXPECT_EQ(posted.size(), kMaxUnread + 1);
  const MessageFields summary{gst_message_get_structure(posted.back().get())};
  EXPECT_EQ(summary.number("frames"), 3 * kMaxUnread);
  EXPECT_EQ(summary.number("skipped"), 2 * kMaxUnread);
}

TEST(elements, a_summary_is_never_skipped) {
  StreamHarness harness{"ituverify", caps("UYVY", 16, 2)};
  for (int i = 0; i <= kMaxUnread; ++i) {
    harness.end();
    harness.flush();
  }
  EXPECT_EQ(harness.bus().named("ituverify").size(), kMaxUnread + 1);
}

TEST(elements, unread_warnings_are_bounded) {
  Harness harness{"ituscope", caps("UYVY", 16, 2), "video/x-raw,width=64,height=64"};
  for (int i = 0; i < kMaxUnread + 10; ++i) {
    harness.set("line", std::to_string(100 + i).c_str());
    push_frames(harness, 1);
  }
  EXPECT_EQ(harness.messages(GST_MESSAGE_WARNING).size(), kMaxUnread);
}

}  // namespace
