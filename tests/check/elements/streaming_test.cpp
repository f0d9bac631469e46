// Tests ituconvert while its caps, its properties and the scan of its buffers change.
#include "support/conversions.hpp"

namespace {

using namespace reference;
using namespace support;

TEST(elements, new_caps_apply_from_the_very_next_buffer) {
  Harness harness{"ituconvert", "", "video/x-raw,format=UYVY,colorimetry=bt709"};
  struct Part {
    int width, height;
    const char* fields;
    std::array<int, 3> wanted;
  };
  for (const Part& part : {Part{720, 576, "", {133, 63, 52}},
                           {1280, 720, "colorimetry=bt709", {112, 72, 58}},
                           {1280, 720, "colorimetry=1:3:5:1", {112, 79, 67}},
                           {720, 576, "", {133, 63, 52}}}) {
    harness.set_input(caps("UYVY", part.width, part.height, part.fields));
    for (int frame = 0; frame < 3; ++frame) {
      const Picture out = harness.convert(flat("UYVY", part.width, part.height, {112, 72, 58}));
      EXPECT_PICTURE(out, flat("UYVY", part.width, part.height, part.wanted), 0);
    }
  }
}

TEST(elements, properties_apply_from_the_very_next_buffer) {
  const Picture in = flat("UYVY", 8, 2, {112, 72, 58});
  Harness fixed{"ituconvert", caps("UYVY", 8, 2, "colorimetry=bt709"),
                "video/x-raw,format=UYVY,colorimetry=bt709"};
  Harness open{"ituconvert", caps("UYVY", 8, 2, "colorimetry=bt601")};
  for (int round = 0; round < 2; ++round) {
    EXPECT_EQ(first_pixel(fixed.convert(in)), {112, 72, 58});
    fixed.set("in-matrix", "bt601");
    EXPECT_EQ(first_pixel(fixed.convert(in)), {133, 63, 52});
    fixed.set("in-matrix", "unknown");

    EXPECT_EQ(first_pixel(open.convert(in)), {112, 72, 58});
    EXPECT_EQ(open.output_field("colorimetry"), "bt601");
    open.set("out-matrix", "bt709");
    EXPECT_EQ(first_pixel(open.convert(in)), {133, 63, 52});
    EXPECT_EQ(open.output_field("colorimetry"), "2:3:16:4");
    open.set("out-matrix", "unknown");
  }
}

TEST(elements, a_bad_setting_stops_the_flow_until_it_is_corrected) {
  Harness harness{"ituconvert", caps("RGB", 8, 2), "video/x-raw,format=UYVY"};
  EXPECT(harness.push_blank());
  harness.set("coefficient-bits", "3");
  EXPECT(!harness.push_blank() && !harness.push_blank());
  EXPECT_SAYS(harness.messages(GST_MESSAGE_ERROR), "coefficient-bits=3");
  harness.set("coefficient-bits", "8");
  EXPECT(harness.push_blank());
}

TEST(elements, downstream_can_ask_for_new_caps) {
  Harness harness{"ituconvert", caps("UYVY", 8, 2, "colorimetry=bt709"), "video/x-raw,format=UYVY"};
  const Picture white = flat("UYVY", 8, 2, {235, 128, 128});
  EXPECT_EQ(first_pixel(harness.convert(white)), {235, 128, 128});
  harness.set_output("video/x-raw,format=v210");
  EXPECT_EQ(first_pixel(harness.convert(white)), {940, 512, 512});
  harness.set_output("video/x-raw,format=RGB");
  EXPECT_EQ(first_pixel(harness.convert(white)), {255, 255, 255});
}

// The test's own pad stands for a stock filter, which refuses caps if a flush starts meanwhile.
TEST(elements, a_flush_during_a_change_of_caps_is_no_error) {
  static bool flushes_at_caps = false;
  static GstPad* feed = nullptr;
  static GstPadEventFunction harness_event = nullptr;
  const GstPadEventFunction on_event = [](GstPad* pad, GstObject* parent, GstEvent* event) {
    if (event->type != GST_EVENT_CAPS || !flushes_at_caps) return harness_event(pad, parent, event);
    gst_event_unref(event);
    gst_pad_push_event(feed, gst_event_new_flush_start());
    return FALSE;
  };
  for (const auto& [element, rate] : {std::pair{"itupulldown", "24000/1001"},
                                      {"itupullup", "30000/1001,interlace-mode=interleaved"},
                                      {"itupsfenc", "25/1"},
                                      {"ituretime", "24/1"},
                                      {"iturange", "25/1"},
                                      {"ituscale", "25/1"},
                                      {"itumeter", "25/1"},
                                      {"ituqc", "25/1"}}) {
    set_context(element);
    const std::string fields = formatted("framerate={}", rate);
    Harness harness{element, caps("UYVY", 32, 16, fields)};
    GstHarness* ends = harness.gst_harness();
    const auto push = [&] {
      return gst_harness_push(ends, blank_buffer(harness.input_info().size).release());
    };
    feed = ends->srcpad;
    harness_event = GST_PAD_EVENTFUNC(ends->sinkpad);
    gst_pad_set_event_function(ends->sinkpad, on_event);
    flushes_at_caps = false;
    EXPECT_EQ(push(), GST_FLOW_OK);
    // An element that holds frames back sends its caps on only with a later buffer.
    flushes_at_caps = true;
    gst_pad_store_sticky_event(
        feed, Owned<GstEvent>{gst_event_new_caps(
                                  itu::caps_from_string(caps("UYVY", 16, 16, fields)).get())}
                  .get());
    GstFlowReturn flow = GST_FLOW_OK;
    for (int i = 0; i < 30 && flow == GST_FLOW_OK; ++i) flow = push();
    EXPECT_EQ(flow, GST_FLOW_FLUSHING);

    flushes_at_caps = false;
    GstSegment segment;
    gst_segment_init(&segment, GST_FORMAT_TIME);
    gst_pad_push_event(feed, gst_event_new_flush_stop(TRUE));
    gst_pad_push_event(feed, gst_event_new_segment(&segment));
    for (int i = 0; i < 30; ++i) EXPECT_EQ(push(), GST_FLOW_OK);
    EXPECT_EQ(harness.output_field("width"), "16");
    EXPECT(harness.messages(GST_MESSAGE_ERROR).empty());
  }
}

TEST(elements, strides_that_a_conversion_took_do_not_pass_through_later) {
  const std::string in = caps("UYVY", 8, 2, "colorimetry=bt601");
  Harness harness{"ituconvert out-matrix=bt709", in};
  const Owned<GstQuery> query{gst_query_new_allocation(itu::caps_from_string(in).get(), FALSE)};
  EXPECT(harness.push_blank() && gst_pad_peer_query(harness.gst_harness()->srcpad, query.get()));
  EXPECT(gst_query_find_allocation_meta(query.get(), GST_VIDEO_META_API_TYPE, nullptr));
  harness.set("out-matrix", "unknown");
  Random random{3};
  const Picture picture = noise(format("UYVY"), 8, 2, random);
  std::array<gsize, GST_VIDEO_MAX_PLANES> offsets{};
  std::array<gint, GST_VIDEO_MAX_PLANES> strides{64};
  const Owned<GstBuffer> padded = blank_buffer(128);
  gst_buffer_add_video_meta_full(padded.get(), GST_VIDEO_FRAME_FLAG_NONE, GST_VIDEO_FORMAT_UYVY, 8,
                                 2, 1, offsets.data(), strides.data());
  store(picture, padded.get(), harness.input_info());
  EXPECT_EQ(bytes_of(harness.push(padded.get()).get()),
            bytes_of(to_buffer(picture, harness.input_info()).get()));
}

struct ScanCase {
  const char* fields;
  unsigned flags;
  RowStructure lines;
};

constexpr auto kScans = std::to_array<ScanCase>({
    {"interlace-mode=progressive,segmented-frame=true", GST_VIDEO_BUFFER_FLAG_INTERLACED,
     RowStructure::progressive},
    {"interlace-mode=interleaved", 0, RowStructure::interleaved},
    {"interlace-mode=interleaved,segmented-frame=true", 0, RowStructure::progressive},
    {"interlace-mode=mixed", 0, RowStructure::progressive},
    {"interlace-mode=mixed", GST_VIDEO_BUFFER_FLAG_INTERLACED, RowStructure::interleaved},
    {"interlace-mode=alternate", GST_VIDEO_BUFFER_FLAG_TOP_FIELD, RowStructure::top_field},
    {"interlace-mode=alternate", GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD, RowStructure::bottom_field},
    {"interlace-mode=alternate", 0, RowStructure::top_field},
});

LOOP_TEST(elements, chroma_rows_follow_the_scan_of_each_buffer, kScans.size()) {
  const ScanCase& scan = kScans.at(index);
  const bool is_field =
      scan.lines == RowStructure::top_field || scan.lines == RowStructure::bottom_field;
  Random random{static_cast<unsigned>(index)};
  for (const auto& [from, to] :
       {std::pair{"I420", "v210"}, {"BGRx", "NV12"}, {"I420_10LE", "I420"}}) {
    for (int round = 0; round < 4; ++round) {
      const ConversionSpec spec{random_colour_spec(format(from), random),
                                random_colour_spec(format(to), random),
                                scan.lines,
                                {}};
      const int height = random.between(1, 20);
      const std::string in = caps(from, 18, height, colour_fields(spec.in) + "," + scan.fields);
      set_context(in);
      Harness harness{"ituconvert", in,
                      formatted("video/x-raw(ANY),format={},{}", to, colour_fields(spec.out))};
      const Picture picture = noise(format(from), 18, is_field ? (height + 1) / 2 : height, random);
      EXPECT_PICTURE(harness.convert(picture, scan.flags), convert(picture, format(to), spec), 0);
    }
  }
}

TEST(elements, two_alternate_fields_make_the_interleaved_frame) {
  Random random{14};
  const Picture frame = noise(format("I420"), 10, 16, random);
  const Picture woven = convert(frame, "interlace-mode=interleaved", "RGB", "");
  Harness harness{"ituconvert", caps("I420", 10, 16, "interlace-mode=alternate"),
                  "video/x-raw(format:Interlaced),format=RGB"};
  const auto field_of = [](const Picture& whole, int parity) {
    Picture field{whole.format, whole.width(), whole.height() / 2};
    for (int c = 0; c < 3; ++c) {
      Array2<int>& part = field.components[c];
      for (int i = 0; i < part.width * part.height; ++i) {
        part.values[i] = whole.components[c].at(i % part.width, i / part.width * 2 + parity);
      }
    }
    return field;
  };
  EXPECT_PICTURE(harness.convert(field_of(frame, 0), GST_VIDEO_BUFFER_FLAG_TOP_FIELD),
                 field_of(woven, 0), 0);
  EXPECT_PICTURE(harness.convert(field_of(frame, 1), GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD),
                 field_of(woven, 1), 0);
}

TEST(elements, the_psf_field_goes_downstream_and_is_never_offered_upstream) {
  for (const char* element : {"ituconvert", "itusystem", "itusystem system=1080psf25"}) {
    const std::string in =
        caps("UYVY", 1920, 1080, "interlace-mode=interleaved,segmented-frame=true");
    Harness harness{element, in, "video/x-raw,segmented-frame=true"};
    const Owned<GstCaps> offered{gst_pad_peer_query_caps(harness.gst_harness()->srcpad, nullptr)};
    EXPECT(!gst_caps_is_empty(offered.get()));
    EXPECT_EQ(itu::take_string(gst_caps_to_string(offered.get())).find("segmented"),
              std::string::npos);
    EXPECT(harness.push_blank());
    EXPECT_EQ(harness.output_field("segmented-frame"), "true");
  }
  Harness harness{"ituconvert", caps("UYVY", 8, 8, "interlace-mode=interleaved"),
                  "video/x-raw,format=v210"};
  EXPECT(harness.push_blank());
  EXPECT_EQ(harness.output_field("segmented-frame"), "false");
}

}  // namespace
