// Tests the caps that itutestsrc negotiates, and the buffers that it makes.
#include "check/testsignal/signals.hpp"

namespace {

using namespace reference;
using namespace support;

std::vector<std::string> nicks(const char* property) {
  const Owned<GstElement> element{
      GST_ELEMENT(gst_object_ref_sink(gst_element_factory_make("itutestsrc", nullptr)))};
  const GEnumClass* values =
      G_PARAM_SPEC_ENUM(g_object_class_find_property(G_OBJECT_GET_CLASS(element.get()), property))
          ->enum_class;
  std::vector<std::string> all(values->n_values);
  for (guint i = 0; i < values->n_values; ++i) all[i] = values->values[i].value_nick;
  return all;
}

// itusystem judges the caps here. Its own tests check it against the Recommendations.
LOOP_TEST(elements, every_system_runs_with_every_pattern, 25) {
  const std::string system = nicks("system").at(index + 1);
  for (const std::string& pattern : nicks("pattern")) {
    if (pattern == "bt2111") continue;
    TestPipeline pipeline{source(formatted("num-buffers=2 system={} pattern={}", system, pattern),
                                 "format=v210 ! itusystem")};
    const Owned<GstBuffer> frame = pipeline.pull();
    EXPECT(frame && pipeline.pull() && !pipeline.pull());
    EXPECT_SAYS(pipeline.messages(GST_MESSAGE_ELEMENT), "system=(string)" + system + ",");
    for (const auto type : {GST_MESSAGE_ERROR, GST_MESSAGE_WARNING, GST_MESSAGE_INFO})
      EXPECT_EQ(pipeline.messages(type), {});
    const bool segmented = system.find("psf") != std::string::npos;
    const bool two_fields = segmented || system.find('i') != std::string::npos;
    EXPECT_EQ(gst_buffer_get_custom_meta(frame.get(), "GstItuSegmentedFrameMeta") != nullptr,
              segmented);
    EXPECT_EQ(GST_BUFFER_FLAG_IS_SET(frame.get(), GST_VIDEO_BUFFER_FLAG_INTERLACED), two_fields);
    EXPECT_EQ(GST_BUFFER_FLAG_IS_SET(frame.get(), GST_VIDEO_BUFFER_FLAG_TFF),
              two_fields && system != "1035i60");
  }
}

TEST(elements, itusystem_can_pin_the_source_to_any_system) {
  for (const std::string& system : nicks("system")) {
    TestPipeline pipeline{"itutestsrc pattern=black ! queue ! itusystem system=" + system};
    EXPECT(pipeline.pull());
  }
}

TEST(elements, open_caps_fields_default_to_the_values_of_1080i50) {
  const std::array<std::array<const char*, 2>, 13> cases{{
      {"", "I422_10LE 1920 1080 25/1 1/1 interleaved top-field-first false bt709 mpeg2"},
      {"format={I420,v210,RGB}",
       "v210 1920 1080 25/1 1/1 interleaved top-field-first false bt709 mpeg2"},
      {"format=RGB", "RGB 1920 1080 25/1 1/1 interleaved top-field-first false 1:1:5:1 "},
      {"colorimetry=1:4:5:1",
       "I422_10LE 1920 1080 25/1 1/1 interleaved top-field-first false 1:4:5:1 mpeg2"},
      {"segmented-frame=true",
       "I422_10LE 1920 1080 25/1 1/1 interleaved top-field-first true bt709 mpeg2"},
      {"interlace-mode=progressive", "I422_10LE 1920 1080 25/1 1/1 progressive   bt709 mpeg2"},
      {"framerate=24/1", "I422_10LE 1920 1080 24/1 1/1 progressive   bt709 mpeg2"},
      {"height=720", "I422_10LE 1280 720 50/1 1/1 progressive   bt709 mpeg2"},
      {"pixel-aspect-ratio=12/11",
       "I422_10LE 720 576 25/1 12/11 interleaved top-field-first false 2:4:16:3 mpeg2"},
      {"width=3840", "I422_10LE 3840 2160 25/1 1/1 progressive   bt709 mpeg2"},
      {"framerate=48/1", "I422_10LE 1920 1080 48/1 1/1 progressive   bt709 mpeg2"},
      {"height=576,interlace-mode=interleaved",
       "I422_10LE 720 576 25/1 16/11 interleaved top-field-first false 2:4:16:3 mpeg2"},
      {"height=486,interlace-mode=interleaved",
       "I422_10LE 720 486 30000/1001 40/33 interleaved bottom-field-first false bt601 mpeg2"},
  }};
  for (const auto& [fields, wanted] : cases) {
    TestPipeline pipeline{source("pattern=black", fields)};
    EXPECT(pipeline.pull());
    std::string got = pipeline.field("format");
    for (const char* name : {"width", "height", "framerate", "pixel-aspect-ratio", "interlace-mode",
                             "field-order", "segmented-frame", "colorimetry", "chroma-site"}) {
      (got += ' ') += pipeline.field(name);
    }
    EXPECT_EQ(got, wanted);
  }
}

TEST(elements, a_set_system_reports_unusual_colorimetry) {
  TestPipeline limited{source("system=720p50 pattern=white", "format=RGB")};
  EXPECT_EQ(first_pixel(limited.picture()), {235, 235, 235});
  EXPECT_SAYS(limited.messages(GST_MESSAGE_INFO), "limited range", "sRGB");
  TestPipeline full{source("system=720p50 pattern=white", "format=RGB,colorimetry=sRGB")};
  EXPECT_EQ(first_pixel(full.picture()), {255, 255, 255});
  EXPECT_SAYS(full.messages(GST_MESSAGE_INFO), "not that of 720p50");
}

// A still pattern is drawn whole. A moving one is a copy of that, with some rows drawn again.
LOOP_TEST(elements, every_pattern_survives_any_format_and_size, 8) {
  Random random{static_cast<unsigned>(index)};
  const Owned<GstCaps> raw{gst_video_make_raw_caps(nullptr, 0)};
  const GValue* kinds = gst_structure_get_value(gst_caps_get_structure(raw.get(), 0), "format");
  const std::vector<std::string> patterns = nicks("pattern");
  for (guint i = index; i < gst_value_list_get_size(kinds); i += 8) {
    const std::string kind = g_value_get_string(gst_value_list_get_value(kinds, i));
    for (int round = 0; round < 6; ++round) {
      const int most = round % 2 == 0 ? 9 : 200;
      const std::string fields =
          formatted("format={},width={},height={}{}", kind,
                    random.between(1, most) * (needs_even_width(kind) ? 2 : 1),
                    random.between(1, most), random.coin() ? ",interlace-mode=interleaved" : "");
      const std::string properties = "text=Ag pattern=" + random.pick(patterns);
      TestPipeline pipeline{source(properties + " num-buffers=2 burn-timecode=true", fields)};
      EXPECT(pipeline.pull());
      const Owned<GstBuffer> second = pipeline.pull();
      TestPipeline again{source(properties + " num-buffers=2 burn-timecode=true", fields)};
      EXPECT(again.pull() && second && bytes_of(again.pull().get()) == bytes_of(second.get()));
    }
  }
}

TEST(elements, a_still_is_shared_and_safe_from_writes) {
  TestPipeline pipeline{source("pattern=white", "format=I420,width=64,height=16")};
  const Owned<GstBuffer> first = pipeline.pull();
  const Owned<GstBuffer> written{gst_buffer_make_writable(pipeline.pull().release())};
  EXPECT(gst_buffer_peek_memory(first.get(), 0) == gst_buffer_peek_memory(written.get(), 0));
  gst_buffer_memset(written.get(), 0, 7, gst_buffer_get_size(written.get()));
  for (int i = 0; i < 5; ++i)
    EXPECT_PICTURE(pipeline.picture(), flat("I420", 64, 16, {235, 128, 128}), 0);

  TestPipeline in_place{
      source("pattern=white", "format=Y444,width=64,height=16 ! ituconvert out-range=0-255")};
  for (int i = 0; i < 5; ++i)
    EXPECT_PICTURE(in_place.picture(), flat("Y444", 64, 16, {255, 128, 128}), 0);
}

TEST(elements, downstreams_own_pool_and_strides_are_used) {
  const std::string fields = "format=I420,width=50,height=36";
  const std::string wanted = "video/x-raw," + fields;
  GstHarness* harness = gst_harness_new_parse("itutestsrc num-buffers=2");
  gst_harness_set_sink_caps_str(harness, wanted.c_str());
  const auto propose = [](GstPad*, GstPadProbeInfo* info, gpointer) {
    GstQuery* query = GST_PAD_PROBE_INFO_QUERY(info);
    if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION) return GST_PAD_PROBE_OK;
    GstCaps* agreed = nullptr;
    gst_query_parse_allocation(query, &agreed, nullptr);
    const Owned<GstBufferPool> pool{gst_video_buffer_pool_new()};
    GstStructure* config = gst_buffer_pool_get_config(pool.get());
    gst_buffer_pool_config_set_params(config, agreed, 9999, 0, 0);
    gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);
    gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
    const GstVideoAlignment padding{0, 0, 0, 30, {}};
    gst_buffer_pool_config_set_video_alignment(config, &padding);
    gst_buffer_pool_set_config(pool.get(), config);
    gst_query_add_allocation_pool(query, pool.get(), 9999, 0, 0);
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
    GstAllocator* allocator = gst_allocator_find(nullptr);
    gst_query_add_allocation_param(query, allocator, nullptr);
    gst_object_unref(allocator);
    return GST_PAD_PROBE_HANDLED;
  };
  gst_pad_add_probe(harness->sinkpad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, propose, nullptr,
                    nullptr);
  gst_harness_play(harness);
  const Owned<GstBuffer> frame{gst_harness_pull(harness)};
  EXPECT(gst_buffer_get_video_meta(frame.get())->stride[0] >= 80);
  EXPECT_PICTURE(load(frame.get(), video_info(wanted)), generate("", fields), 0);
  gst_harness_teardown(harness);
}

TEST(elements, a_system_that_downstream_refuses_is_an_error_with_the_field) {
  TestPipeline pipeline{source("pattern=black", "framerate=25/1")};
  EXPECT(pipeline.pull());
  pipeline.set("source", "system", "1080p50");
  pipeline.drain();
  EXPECT(pipeline.messages(GST_MESSAGE_ERROR).at(0).find("framerate is 50/1, not 25/1") !=
         std::string::npos);
}

}  // namespace
