// Tests iturasterenc against known words, against the reference encoder, and through the decoder.
#include <numeric>

#include "check/sdi/rasters.hpp"

namespace {

using namespace raster_test;

// Returns words of the Y stream, or of the C stream if `stream` is zero.
Words words_at(const Dump& dump, const Raster& system, int line, int sample, int count,
               int stream = 1) {
  Words words;
  for (int i = 0; i < count; ++i) {
    const std::size_t at = 4 * ((line - 1) * system.samples + sample + i) + 2 * stream;
    words.push_back(dump.at(at) | dump.at(at + 1) << 8);
  }
  return words;
}

Dump encoded(const Raster& system, const Picture& picture) {
  StreamHarness harness{"iturasterenc", caps_of(system, picture.format.name)};
  harness.feed({picture});
  return support::bytes_of(harness.finish().at(0).get());
}

TEST(raster, the_published_crc_vectors_hold) {
  struct Vector {
    const char* nick;
    int line;
    Words luma;
    Words chroma;
  };
  const std::vector<Vector> black{
      {"1080i50", 1, {0x2d8, 0x204, 0x200, 0x2bb, 0x23c}, {0x2f7, 0x1e8}},
      {"1080i50", 2, {0x2d8, 0x208, 0x200, 0x1b8, 0x26b}, {0x1f4, 0x1bf}},
      {"1080i50", 21, {0x274, 0x254, 0x200, 0x18f, 0x26f}, {0x1c3, 0x1bb}},
      {"1080p60", 42, {0x274, 0x2a8, 0x200, 0x2b2, 0x27e}, {0x2fe, 0x1aa}},
      {"1080i50", 584, {0x368, 0x120, 0x210, 0x28f, 0x1a4}, {0x2c3, 0x270}},
      {"1080i50", 1125, {0x3c4, 0x194, 0x220, 0x200, 0x150}, {0x24c, 0x284}},
      {"720p50", 1, {0x2d8, 0x204, 0x200, 0x1a5, 0x1b2}, {0x201, 0x13c}},
      {"720p50", 26, {0x274, 0x268, 0x200, 0x19e, 0x2e8}, {0x23a, 0x266}},
      {"720p50", 750, {0x2d8, 0x1b8, 0x214, 0x1a3, 0x2b1}, {0x207, 0x23f}}};
  const auto expect = [](const Vector& vector, const Dump& dump) {
    EXPECT_EQ(words_at(dump, raster(vector.nick), vector.line, 3, 5), vector.luma);
    EXPECT_EQ(words_at(dump, raster(vector.nick), vector.line, 6, 2, 0), vector.chroma);
  };
  for (const Vector& vector : black)
    expect(vector, encoded(raster(vector.nick), flat(raster(vector.nick), {64, 512, 512})));

  const Raster& system = raster("720p60");
  Picture stress = flat(system, {0x198, 0x300, 0x300});
  stress.components[0].at(0, 0) = 0x190;
  const Dump equaliser = encoded(system, stress);
  expect({"720p60", 27, {0x274, 0x26c, 0x200, 0x299, 0x115}, {0x1b9, 0x285}}, equaliser);
  expect({"720p60", 29, {0x274, 0x274, 0x200, 0x2c6, 0x18e}, {0x1bf, 0x22a}}, equaliser);
  expect({"720p60", 388, {0x274, 0x210, 0x20c, 0x12b, 0x17b}, {0x285, 0x243}},
         encoded(system, flat(system, {0x110, 0x200, 0x200})));
}

TEST(raster, the_payload_identifiers_match_known_words) {
  const std::array<std::pair<const char*, Words>, 3> vectors{
      {{"1080i50", {0x241, 0x101, 0x104, 0x185, 0x205, 0x200, 0x101, 0x2d1}},
       {"1080psf25", {0x241, 0x101, 0x104, 0x185, 0x145, 0x200, 0x101, 0x211}},
       {"1080p50", {0x241, 0x101, 0x104, 0x189, 0x2c9, 0x200, 0x101, 0x199}}}};
  for (const auto& [nick, words] : vectors) {
    const Raster& system = raster(nick);
    const Dump dump = encoded(system, flat(system, {64, 512, 512}));
    EXPECT_EQ(words_at(dump, system, 10, 11, 8), words);
    // Only at 3 Gbit/s does the C stream have the identifier too.
    EXPECT_EQ(words_at(dump, system, 10, 11, 8, 0), words[3] == 0x189 ? words : Words(8, 0x200));
  }
}

// This also pins format version 1. The reference computes its CRC independently, bit by bit.
LOOP_TEST(raster, every_byte_of_every_system_is_the_references, kRasterCount) {
  const Raster& system = rasters()[index];
  const bool is_packed = index % 2 == 0;
  Pictures frames = noise(system, system.width == 720 ? 2 : 1, index);
  frames[0].components[0].at(3, 0) = frames[0].components[1].at(0, 5) = 1023;
  frames[0].components[0].at(4, 0) = frames[0].components[2].at(7, 5) = 0;
  StreamHarness harness{"iturasterenc", caps_of(system),
                        is_packed ? "video/x-itu-raster,packing=packed10" : ""};
  harness.feed(frames);
  Dump dump;
  for (const auto& buffer : harness.finish()) {
    const Dump bytes = support::bytes_of(buffer.get());
    dump.insert(dump.end(), bytes.begin(), bytes.end());
  }
  const Dump wanted = raster_bytes(raster_words(system, frames), is_packed);
  EXPECT_EQ(std::ranges::mismatch(dump, wanted).in1 - dump.begin(), std::ssize(wanted));
  EXPECT_EQ(dump.size(), wanted.size());
  EXPECT_EQ(harness.output_field("system"), system.nick);
  EXPECT(harness.messages(GST_MESSAGE_INFO).back().find("4-1019") != std::string::npos);
}

LOOP_TEST(raster, every_system_makes_the_round_trip, kRasterCount) {
  const Raster& system = rasters()[index];
  const std::string_view name = std::array{"I422_10LE", "v210", "UYVY", "Y42B"}.at(index % 4);
  Pictures frames = noise(system, 2, index);
  for (Picture& frame : frames) {
    frame.format = format(name);
    for (Array2<int>& component : frame.components) {
      for (int& code : component.values) code >>= 10 - frame.format.depth;
    }
  }
  StreamHarness harness{
      itu::formatted("iturasterenc ! video/x-itu-raster,packing={} ! iturasterdec",
                     index % 2 == 0 ? "unpacked16" : "packed10"),
      caps_of(system, name), itu::formatted("video/x-raw,format={}", name)};
  const int last = (system.rate_n + system.rate_d / 2) / system.rate_d - 1;
  const char* separator = system.rate_d > 1 && last > 24 ? ";" : ":";
  const Dump cdp{0x96, 0x69, 16, 0x4f, 0x43, 0, 1, 0x72, 0xe1, 0xfc, 0x94, 0x20, 0x74, 0, 1, 0xe6};
  const Dump pairs{0x8c, 0x94, 0x2c, 0x0c, 0x15, 0x2f};
  harness.skip(1000);
  for (int i = 0; i < 2; ++i) {
    const Owned<GstBuffer> in = harness.next(frames[i]);
    const std::string label = itu::formatted("23:59:48{}{}", separator, last - 1 + i);
    support::add_timecode(in.get(), label, system.rate_n, system.rate_d);
    const auto type =
        i == 0 ? GST_VIDEO_CAPTION_TYPE_CEA708_CDP : GST_VIDEO_CAPTION_TYPE_CEA608_S334_1A;
    const Dump& captions = i == 0 ? cdp : pairs;
    gst_buffer_add_video_caption_meta(in.get(), type, captions.data(), captions.size());

    const Owned<GstBuffer> out = harness.push(in.get());
    EXPECT(out && out->pts == in->pts && out->duration == in->duration);
    EXPECT_PICTURE(support::load(out.get(), harness.output_info()), frames[i], 0);
    EXPECT_EQ(support::timecode_of(out.get()), label);
    const GstVideoCaptionMeta* meta = gst_buffer_get_video_caption_meta(out.get());
    EXPECT(meta != nullptr && meta->caption_type == type);
    EXPECT_EQ(Dump(meta->data, meta->data + meta->size), captions);
    const bool is_psf = std::string_view{system.nick}.find("psf") != std::string_view::npos;
    EXPECT_EQ(harness.output_field("segmented-frame") == "true", is_psf);
    EXPECT_EQ(gst_buffer_get_custom_meta(out.get(), "GstItuSegmentedFrameMeta") != nullptr, is_psf);
  }
  EXPECT_EQ(harness.bus().named("iturasterdec-system").at(0).text("system"), system.nick);
  EXPECT(harness.finish().empty() && harness.messages(GST_MESSAGE_WARNING).empty());
}

TEST(raster, timecode_and_raw_captions_have_their_packets) {
  const Raster& system = raster("1080i50");
  StreamHarness harness{"iturasterenc", caps_of(system)};
  const Owned<GstBuffer> in = harness.next(flat(system, {64, 512, 512}));
  support::add_timecode(in.get(), "12:34:56:17", 25, 1);
  const Dump pair{0x94, 0x2c};
  const Dump triplet{0xfc, 0x41, 0x42};
  gst_buffer_add_video_caption_meta(in.get(), GST_VIDEO_CAPTION_TYPE_CEA608_RAW, pair.data(), 2);
  gst_buffer_add_video_caption_meta(in.get(), GST_VIDEO_CAPTION_TYPE_CEA708_RAW, triplet.data(), 3);
  const Dump dump = support::bytes_of(harness.push(in.get()).get());
  EXPECT_EQ(words_at(dump, system, 9, 8, 23),
            packet_words(0x60, 0x60,
                         {0x78, 0, 0x10, 0, 0x60, 0, 0x50, 0, 0x40, 0, 0x30, 0, 0x20, 0, 0x10, 0}));
  EXPECT_EQ(words_at(dump, system, 571, 8, 23),
            packet_words(0x60, 0x60,
                         {0x70, 8, 0x10, 0, 0x60, 0, 0x50, 0, 0x40, 0, 0x30, 0, 0x20, 0, 0x90, 0}));
  EXPECT_EQ(words_at(dump, system, 9, 720, 10), packet_words(0x61, 2, {0x8c, 0x94, 0x2c}));
  // At 25 frames/s a CDP has 24 triplets.
  std::vector<int> cdp{0x96, 0x69, 85, 0x3f, 0x43, 0, 0, 0x72, 0xf8, 0xfc, 0x41, 0x42};
  for (int i = 1; i < 24; ++i) cdp.insert(cdp.end(), {0xfa, 0, 0});
  cdp.insert(cdp.end(), {0x74, 0, 0});
  cdp.push_back(-std::accumulate(cdp.begin(), cdp.end(), 0) & 0xff);
  EXPECT_EQ(words_at(dump, system, 9, 730, 92), packet_words(0x61, 1, cdp));
}

// CEA-708's 9600 bit/s are 600 triplets a second.
LOOP_TEST(raster, every_cdp_has_the_cc_count_of_its_frame_rate, 5) {
  const auto [nick, count] =
      std::array<std::pair<const char*, int>, 5>{{{"720p59.94", 10},
                                                  {"720p50", 12},
                                                  {"720p29.97", 20},
                                                  {"1080i50", 24},
                                                  {"1080p23.98", 25}}}[index];
  const Raster& system = raster(nick);
  StreamHarness harness{"iturasterenc ! iturasterdec", caps_of(system)};
  for (const auto& [valid, padding] : {std::pair{1, 0}, {count, 0}, {count + 1, 0}, {2, 29}}) {
    Dump sent;
    for (int i = 0; i < valid; ++i)
      sent.insert(sent.end(), {0xfe, 1, static_cast<std::uint8_t>(i)});
    Dump raw = sent;
    for (int i = 0; i < padding; ++i) raw.insert(raw.end(), {0xfa, 0, 0});
    const Owned<GstBuffer> in = harness.next(flat(system, {64, 512, 512}));
    gst_buffer_add_video_caption_meta(in.get(), GST_VIDEO_CAPTION_TYPE_CEA708_RAW, raw.data(),
                                      raw.size());
    const Owned<GstBuffer> out = harness.push(in.get());
    const GType api = GST_VIDEO_CAPTION_META_API_TYPE;
    EXPECT_EQ(gst_buffer_get_n_meta(out.get(), api), valid > count ? 2 : 1);
    Dump got;
    gpointer state = nullptr;
    while (const GstMeta* meta = gst_buffer_iterate_meta_filtered(out.get(), &state, api)) {
      const guint8* cdp = reinterpret_cast<const GstVideoCaptionMeta*>(meta)->data;
      EXPECT_EQ(cdp[8] & 0x1f, count);
      for (const guint8* at = cdp + 9; at < cdp + 9 + 3 * count; at += 3) {
        if (at[0] != 0xfa) got.insert(got.end(), at, at + 3);
      }
    }
    EXPECT_EQ(got, sent);
  }
}

TEST(raster, a_source_negotiates_the_system_and_its_aspect) {
  for (const char* chain :
       {"iturasterenc system=1080psf25", "iturasterenc ! video/x-itu-raster,system=1080psf25"}) {
    support::TestPipeline playback{itu::formatted("itutestsrc ! {}", chain)};
    EXPECT(playback.pull() && playback.field("system") == "1080psf25");
  }
  support::TestPipeline narrow{"itutestsrc system=576p50 aspect=4:3 ! iturasterenc ! iturasterdec"};
  EXPECT(narrow.pull() && narrow.field("pixel-aspect-ratio") == "12/11");
}

LOOP_TEST(raster, the_encoders_say_why_they_refuse, 2) {
  const std::string element = index == 0 ? "iturasterenc" : "ituanalogenc";
  const std::array<std::array<std::string, 3>, 5> cases{
      {{"", support::caps("UYVY", 640, 480), "ituconform"},
       {"", support::caps("UYVY", 720, 576, "interlace-mode=interleaved"), "576i50 is interlaced"},
       {" system=480i59.94", caps_of(raster("720p50")), "480i59.94 is interlaced"},
       {" system=720p60", caps_of(raster("720p50")), "framerate is 50/1, not 60/1"},
       {"", caps_of(raster("720p50"), "I420"), "4:2:2"}}};
  for (const auto& [properties, in, reason] : cases) {
    StreamHarness harness{element + properties, in};
    EXPECT(!harness.push_blank());
    EXPECT_SAYS(harness.messages(GST_MESSAGE_ERROR), reason);
  }
}

}  // namespace
