// Tests iturasterdec on intact and damaged dumps. The reference encoder makes the dumps, so the
// tests also show that format version 1 can still be read.
#include <glib/gstdio.h>

#include "check/sdi/rasters.hpp"

namespace {

using namespace raster_test;

// Three frames of the smallest raster that has blank lines at both ends.
struct TestDump {
  explicit TestDump(bool is_packed = false)
      : dump{raster_bytes(raster_words(system, frames), is_packed)},
        line_bytes{dump.size() / 3 / system.lines} {}

  [[nodiscard]] std::size_t at(int frame, int line, int byte = 0) const {
    return (frame * system.lines + line - 1) * line_bytes + byte;
  }

  const Raster& system = raster("576p50");
  Pictures frames = noise(system, 3);
  Dump dump;
  std::size_t line_bytes;
};

// Feeds a whole dump to the decoder in buffers of `chunk` bytes, and keeps the output.
class DecoderRun : public StreamHarness {
 public:
  explicit DecoderRun(const Dump& dump, std::size_t chunk = 65536,
                      const std::string& properties = "")
      : StreamHarness{"iturasterdec " + properties} {
    GstSegment segment;
    gst_segment_init(&segment, GST_FORMAT_BYTES);
    gst_harness_push_event(gst_harness(), gst_event_new_segment(&segment));
    for (; taken < dump.size() && !bus().has(GST_MESSAGE_ERROR); taken += chunk)
      feed(Owned<GstBuffer>{
          gst_buffer_new_memdup(&dump[taken], std::min(chunk, dump.size() - taken))});
    end();
    out = take();
  }

  [[nodiscard]] support::MessageFields stats() const {
    GstStructure* stats = nullptr;
    g_object_get(gst_harness()->element, "stats", &stats, nullptr);
    return support::MessageFields{Owned<GstStructure>{stats}.get()};
  }

  [[nodiscard]] bool is_flagged(int frame) const {
    return GST_BUFFER_FLAG_IS_SET(out.at(frame).get(), GST_BUFFER_FLAG_CORRUPTED);
  }

  [[nodiscard]] std::vector<int> wrong_rows(int frame, const Picture& wanted) const {
    const Picture got = support::load(out.at(frame).get(), output_info());
    std::vector<int> rows;
    for (int y = 0; y < got.height(); ++y) {
      bool is_same = true;
      for (int x = 0; x < got.width(); ++x)
        is_same &= got.components[0].at(x, y) == wanted.components[0].at(x, y);
      if (!is_same) rows.push_back(y);
    }
    return rows;
  }

  void expect_intact(const Pictures& frames) const {
    EXPECT_EQ(out.size(), frames.size());
    for (int i = 0; i < std::ssize(frames); ++i) {
      EXPECT_PICTURE(support::load(out[i].get(), output_info()), frames[i], 0);
      EXPECT(!is_flagged(i));
    }
  }

  Buffers out;
  std::size_t taken = 0;
};

LOOP_TEST(raster, a_dump_opens_in_buffers_of_any_size_from_any_byte, 2) {
  const TestDump s{index == 1};
  for (const std::size_t chunk : {std::size_t{777}, std::size_t{4096}, s.dump.size()}) {
    DecoderRun whole{s.dump, chunk};
    whole.expect_intact(s.frames);
    EXPECT(support::has_contiguous_timestamps(whole.out, 50, 1) &&
           whole.bus().named("iturasterdec").empty());
  }
  DecoderRun{{s.dump.begin() + 1001, s.dump.end()}}.expect_intact(s.frames);
  DecoderRun late{{s.dump.begin() + static_cast<int>(s.at(0, 300, 333)), s.dump.end()}};
  late.expect_intact({s.frames[1], s.frames[2]});
  EXPECT(late.messages(GST_MESSAGE_INFO).back().find("skipped") != std::string::npos);
}

TEST(raster, without_a_payload_the_system_is_found_or_guessed) {
  struct Case {
    const char *made, *properties, *found;
    bool is_guess;
  };
  for (const Case& c :
       {Case{"1080p50", "", "1080p25", true}, Case{"1080p50", "system=1080p50", "1080p50", false},
        Case{"1080psf30", "", "1080i59.94", true}, Case{"1035i60", "", "1035i60", false},
        Case{"720p50", "", "720p50", false}}) {
    support::set_context(c.made);
    const Pictures frames = noise(raster(c.made), 1);
    DecoderRun run{raster_bytes(raster_words(raster(c.made), frames, PayloadId::none), false),
                   1 << 20, c.properties};
    run.expect_intact(frames);
    const support::MessageFields posted = run.bus().named("iturasterdec-system").at(0);
    EXPECT_EQ(posted.text("system"), c.found);
    EXPECT_EQ(posted.number("guessed") != 0, c.is_guess);
  }
  DecoderRun wrong{TestDump{}.dump, 65536, "system=720p50"};
  EXPECT_SAYS(wrong.messages(GST_MESSAGE_ERROR), "not that of 720p50", "576p50");
}

// Writes packets into the Y stream, one after another from a sample of a line.
void put_packets(Words& words, const Raster& system, int line, int sample,
                 const std::vector<Words>& packets) {
  for (const Words& packet : packets) {
    for (const int word : packet) words.at(2 * ((line - 1) * system.samples + sample++) + 1) = word;
  }
}

// Returns a packet of ST 12-2 for a whole hour from 1 to 9. `type` is its payload type, DBB1.
Words hour_packet(int hour, int type) {
  std::vector<int> data(16);
  for (int bit = 0; bit < 8; ++bit) data[bit] = (type >> bit & 1) << 3;
  data[12] = hour << 4;
  return packet_words(0x60, 0x60, data);
}

LOOP_TEST(raster, a_3g_dump_opens_with_its_payload_in_one_stream_or_in_both, 3) {
  const Raster& system = raster(std::array{"1080p50", "1080p59.94", "1080p60"}.at(index));
  const Pictures frames = noise(system, 2);
  for (const PayloadId placing : {PayloadId::luma_only, PayloadId::standard}) {
    DecoderRun run{raster_bytes(raster_words(system, frames, placing), index == 1), 1 << 20};
    run.expect_intact(frames);
    EXPECT(run.messages(GST_MESSAGE_WARNING).empty());
    EXPECT_SAYS(run.messages(GST_MESSAGE_ELEMENT), "iturasterdec-system", system.nick,
                "guessed=(boolean)false");
  }
}

// The first release wrote CDPs like this one, without padding.
TEST(raster, a_dump_with_a_short_cdp_keeps_its_captions) {
  const Raster& system = raster("720p50");
  const Pictures frames = noise(system, 1);
  const Dump cdp{0x96, 0x69, 16, 0x6f, 0x43, 0, 0, 0x72, 0xe1, 0xfc, 0x41, 0x42, 0x74, 0, 0, 0xf9};
  Words words = raster_words(system, frames, PayloadId::luma_only);
  const Words packet = packet_words(0x61, 1, {cdp.begin(), cdp.end()});
  put_packets(words, system, 9, system.samples - system.width, {packet});
  Words covered = packet;
  covered.resize(system.width, 0x040);
  for (int i = 0; i < 6; ++i) covered.push_back(words[2 * (9 * system.samples + i) + 1]);
  const std::array crc = crc_of(covered);
  put_packets(words, system, 10, 6, {Words(crc.begin(), crc.end())});

  DecoderRun run{raster_bytes(words, false)};
  run.expect_intact(frames);
  EXPECT(run.bus().named("iturasterdec").empty());
  const GstVideoCaptionMeta* meta = gst_buffer_get_video_caption_meta(run.out[0].get());
  EXPECT(meta != nullptr && Dump(meta->data, meta->data + meta->size) == cdp);
}

TEST(raster, only_ltc_and_vitc_packets_give_the_timecode) {
  const Raster& system = raster("720p50");
  const Words plain = raster_words(system, noise(system, 1));
  for (const int type : {0x00, 0x01, 0x02, 0x03, 0x06, 0x07, 0x7d, 0x7e, 0x7f, 0x81}) {
    support::set_context(itu::formatted("type {}", type));
    Words words = plain;
    put_packets(words, system, 9, 8, {hour_packet(3, type), hour_packet(5, 1)});
    const DecoderRun run{raster_bytes(words, false)};
    EXPECT_EQ(support::timecode_of(run.out.at(0).get()), type <= 2 ? "03:00:00:00" : "05:00:00:00");
  }
}

TEST(raster, every_single_bit_of_a_timing_word_is_corrected) {
  TestDump s;
  int line = 30;
  for (const int first_word : {0, 2 * (864 - 720 - 4)}) {
    for (int bit = 0; bit < 80; ++bit)
      s.dump[s.at(1, line++, 2 * (first_word + bit / 10) + bit % 10 / 8)] ^= 1 << bit % 10 % 8;
  }
  const DecoderRun run{s.dump};
  run.expect_intact(s.frames);
  EXPECT_EQ(run.stats().number("corrected-timing-words"), 160);
  EXPECT_EQ(run.stats().number("crc-errors"), 0);
}

TEST(raster, errors_are_counted_by_line_and_concealed) {
  TestDump s;
  s.dump[s.at(1, 100, 2002)] ^= 4;
  s.dump[s.at(1, 200, 16)] ^= 8;
  s.dump[s.at(1, 200, 18)] ^= 8;
  DecoderRun run{s.dump};
  EXPECT(!run.is_flagged(0) && run.is_flagged(1) && !run.is_flagged(2));
  EXPECT_EQ(run.wrong_rows(1, s.frames[1]), std::vector{55});
  EXPECT_EQ(std::ranges::count(run.wrong_rows(1, s.frames[0]), 55), 0);
  const std::vector<support::MessageFields> posted = run.bus().named("iturasterdec");
  EXPECT(posted.size() == 1 && posted[0].number("frame") == 1);
  for (const support::MessageFields& fields : {posted[0], run.stats()}) {
    EXPECT_EQ(fields.text("crc-error-lines"), "100:1");
    EXPECT_EQ(fields.text("line-number-error-lines"), "200:1");
  }
  EXPECT(run.stats().number("frames") == 3 && run.stats().number("damaged-frames") == 1);
}

LOOP_TEST(raster, it_relocks_after_lost_or_inserted_bytes, 2) {
  const TestDump s{index == 1};
  const auto line = static_cast<int>(s.line_bytes);
  for (const int change : {-1, -1001, -7 * line, 1, 3, 5000}) {
    support::set_context(std::to_string(change));
    Dump dump = s.dump;
    const auto place = dump.begin() + static_cast<int>(s.at(1, 300, 900));
    change < 0 ? dump.erase(place, place - change) : dump.insert(place, change, 0x55);
    const DecoderRun run{dump};
    EXPECT(run.out.size() == 3 && support::has_contiguous_timestamps(run.out, 50, 1));
    EXPECT(run.wrong_rows(2, s.frames[2]).empty() && !run.is_flagged(2));
    const std::vector<int> rows = run.wrong_rows(1, s.frames[1]);
    EXPECT(run.is_flagged(1) && rows.at(0) == 255 && std::ssize(rows) <= 2 - change / line + 2);
    EXPECT_EQ(run.stats().number("concealed-rows"), rows.size());
    EXPECT_EQ(run.stats().number("relocks"), 1);
  }
}

TEST(raster, an_erased_frame_keeps_its_time_and_a_truncated_one_is_flagged) {
  TestDump s;
  std::fill(&s.dump[s.at(0, 623)], &s.dump[s.at(2, 3)], 0);
  s.dump.resize(s.at(2, 400, 10));
  const DecoderRun run{s.dump};
  EXPECT(run.out.size() == 3 && run.is_flagged(1) && run.is_flagged(2));
  EXPECT(run.wrong_rows(1, s.frames[0]).empty());
  EXPECT_EQ(run.wrong_rows(2, s.frames[2]).at(0), 355);
}

TEST(raster, repeated_lines_add_no_frame) {
  const TestDump s;
  for (const int line : {100, 622}) {
    Dump dump = s.dump;
    dump.insert(dump.begin() + static_cast<int>(s.at(1, line + 3)), &s.dump[s.at(1, line)],
                &s.dump[s.at(1, line + 3)]);
    const DecoderRun run{dump};
    EXPECT(run.out.size() == 3 && run.wrong_rows(1, s.frames[1]).size() <= 1);
    EXPECT_EQ(run.stats().number("skipped-bytes"), 3 * s.line_bytes);
  }
}

TEST(raster, swapped_c_and_y_streams_cause_a_warning) {
  Dump dump = TestDump{}.dump;
  for (std::size_t i = 0; i < dump.size(); i += 4)
    std::rotate(&dump[i], &dump[i + 2], &dump[i + 3] + 1);
  EXPECT_SAYS(DecoderRun{dump}.messages(GST_MESSAGE_WARNING), "Y before C");
}

LOOP_TEST(raster, a_dump_may_change_its_system, 2) {
  Dump dump = TestDump{}.dump;
  const Pictures frames = noise(raster("483p59.94"), 2);
  const Dump second = raster_bytes(raster_words(raster("483p59.94"), frames), index == 1);
  dump.insert(dump.end(), second.begin(), second.end());
  DecoderRun run{dump};
  EXPECT(run.out.size() == 5 && run.out[3]->pts == 60 * GST_MSECOND);
  EXPECT(run.wrong_rows(3, frames[0]).empty() && run.stats().number("damaged-frames") == 0);
}

LOOP_TEST(raster, input_with_no_raster_is_refused_within_a_bound, 3) {
  Dump dump(index == 2 ? 5000 : 20 << 20, 0xff);
  support::Random random{1};
  for (std::size_t i = 0; index > 0 && i < dump.size(); i += 3) dump[i] = random.between(0, 255);
  DecoderRun run{dump};
  EXPECT_SAYS(run.messages(GST_MESSAGE_ERROR), "raster");
  EXPECT(run.out.empty() && run.taken < 17 << 20);
}

// After any damage, a frame that is not flagged as corrupted must equal one that was sent.
LOOP_TEST(raster, the_decoder_survives_seeded_damage, 8) {
  const TestDump s{index % 2 == 1};
  support::Random random(index);
  for (int trial = 0; trial < 6; ++trial) {
    Dump dump = s.dump;
    for (int edits = random.between(1, 12); edits > 0; --edits) {
      const int size = static_cast<int>(dump.size());
      const int line = random.between(0, size / static_cast<int>(s.line_bytes) - 1);
      const auto place = dump.begin() + line * static_cast<int>(s.line_bytes) +
                         random.between(0, random.coin() ? 80 : 2000);
      const auto end =
          place + std::min<long>(random.between(1, 1 << random.between(1, 19)), dump.end() - place);
      const int kind = random.between(0, 3);
      if (kind == 0) *place ^= 1 << random.between(0, 7);
      if (kind == 1) std::generate(place, end, [&] { return random.between(0, 255); });
      if (kind == 2) dump.erase(place, end);
      if (kind == 3)
        dump.insert(place, s.dump.begin() + edits, s.dump.begin() + edits + (end - place));
    }
    dump.resize(random.between(1, static_cast<int>(dump.size())));
    const DecoderRun run{dump, static_cast<std::size_t>(random.between(100, 300000))};
    EXPECT(run.out.size() < 20);
    for (int i = 0; i < std::ssize(run.out); ++i) {
      EXPECT(run.is_flagged(i) || std::ranges::any_of(s.frames, [&](const Picture& sent) {
               return run.wrong_rows(i, sent).empty();
             }));
    }
  }
}

TEST(raster, a_file_has_a_duration_and_is_seekable) {
  const TestDump s;
  gchar* name = nullptr;
  g_close(g_file_open_tmp(nullptr, &name, nullptr), nullptr);
  const std::string path = itu::take_string(name);
  g_file_set_contents(path.c_str(), reinterpret_cast<const char*>(s.dump.data()),
                      std::ssize(s.dump), nullptr);
  support::TestPipeline playback{"filesrc location=\"" + path + "\" ! iturasterdec"};
  EXPECT_PICTURE(playback.picture(), s.frames[0], 0);
  g_unlink(path.c_str());
  gint64 duration = 0;
  EXPECT(gst_element_query_duration(playback.pipeline(), GST_FORMAT_TIME, &duration));
  EXPECT_EQ(duration, 60 * GST_MSECOND);
  EXPECT(playback.seek(1, 45 * GST_MSECOND));
  EXPECT_PICTURE(playback.picture(), s.frames[2], 0);
  EXPECT_EQ(gst_sample_get_buffer(playback.sample())->pts, 40 * GST_MSECOND);
  EXPECT(!playback.pull() && playback.messages(GST_MESSAGE_WARNING).empty());
}

}  // namespace
