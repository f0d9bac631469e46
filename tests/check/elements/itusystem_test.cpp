// Tests that itusystem detects each system, and makes a pipeline negotiate it.
#include "support/conversions.hpp"
#include "support/test_pipeline.hpp"

namespace {

using namespace support;

struct Expected {
  const char* nick;
  int width, height;
  const char* rate;
  const char* scan = "p";  // It is p, psf, tff or bff.
  const char* pixel = "1/1";
  const char* colorimetry = "bt709";

  [[nodiscard]] std::string fields() const {
    const std::string kind = scan;
    return formatted(
        "framerate={},pixel-aspect-ratio={},colorimetry={},chroma-site=mpeg2,interlace-mode={}{}",
        rate, pixel, colorimetry, kind == "p" ? "progressive" : "interleaved",
        kind == "p" ? ""
                    : formatted(",field-order={}-field-first,segmented-frame={}",
                                kind == "bff" ? "bottom" : "top", kind == "psf"));
  }
  [[nodiscard]] std::string as_caps() const { return caps("UYVY", width, height, fields()); }
};

constexpr auto kExpected = std::to_array<Expected>({
    {"720p60", 1280, 720, "60/1"},
    {"720p59.94", 1280, 720, "60000/1001"},
    {"720p30", 1280, 720, "30/1"},
    {"720p29.97", 1280, 720, "30000/1001"},
    {"720p50", 1280, 720, "50/1"},
    {"576p50", 720, 576, "50/1", "p", "16/11", "2:4:16:3"},
    {"483p59.94", 720, 483, "60000/1001", "p", "40/33", "bt601"},
    {"1035i60", 1920, 1035, "30/1", "bff", "23/24"},
    {"1152i50", 1920, 1152, "25/1", "tff", "16/15", "2:4:5:1"},
    {"1080p60", 1920, 1080, "60/1"},
    {"1080p59.94", 1920, 1080, "60000/1001"},
    {"1080p50", 1920, 1080, "50/1"},
    {"1080p30", 1920, 1080, "30/1"},
    {"1080p29.97", 1920, 1080, "30000/1001"},
    {"1080p25", 1920, 1080, "25/1"},
    {"1080p24", 1920, 1080, "24/1"},
    {"1080p23.98", 1920, 1080, "24000/1001"},
    {"1080psf30", 1920, 1080, "30/1", "psf"},
    {"1080psf29.97", 1920, 1080, "30000/1001", "psf"},
    {"1080psf25", 1920, 1080, "25/1", "psf"},
    {"1080psf24", 1920, 1080, "24/1", "psf"},
    {"1080psf23.98", 1920, 1080, "24000/1001", "psf"},
    {"1080i60", 1920, 1080, "30/1", "tff"},
    {"1080i59.94", 1920, 1080, "30000/1001", "tff"},
    {"1080i50", 1920, 1080, "25/1", "tff"},
});

bool equal_caps(GstCaps* got, const std::string& wanted) {
  set_context(itu::take_string(gst_caps_to_string(got)) + " against " + wanted);
  return gst_caps_is_equal(got, itu::caps_from_string(wanted).get()) != FALSE;
}

// Runs a chain that makes one frame to its end, and returns the caps of that frame.
Owned<GstCaps> negotiated(const std::string& chain) {
  set_context(chain);
  TestPipeline pipeline{chain};
  EXPECT(pipeline.pull());
  EXPECT(!pipeline.pull() && !pipeline.bus().has(GST_MESSAGE_ERROR));
  return Owned<GstCaps>{gst_caps_ref(gst_sample_get_caps(pipeline.sample()))};
}

LOOP_TEST(elements, itusystem_accepts_only_the_caps_of_its_system, kExpected.size()) {
  const Expected& own = kExpected.at(index);
  for (const Expected& other : kExpected) {
    set_context(other.as_caps());
    Harness harness{formatted("itusystem system={}", own.nick), other.as_caps()};
    const Owned<GstBuffer> frame = blank_buffer(harness.input_info().size);
    EXPECT(harness.push(frame.get()).get() == (&other == &own ? frame.get() : nullptr));
    if (&other != &own)
      EXPECT_SAYS(harness.messages(GST_MESSAGE_ERROR), formatted("not {}", own.nick),
                  formatted("It fits {}.", other.nick));
  }
}

LOOP_TEST(elements, itusystem_makes_upstream_negotiate_its_system, kExpected.size()) {
  const Expected& own = kExpected.at(index);
  const bool segmented = std::string{own.scan} == "psf";
  const Owned<GstCaps> got =
      negotiated(formatted("videotestsrc num-buffers=1 ! video/x-raw,format=UYVY{} ! "
                           "itusystem system={}",
                           segmented ? ",segmented-frame=true" : "", own.nick));
  EXPECT(equal_caps(got.get(), own.as_caps() + ",multiview-mode=mono"));
}

TEST(elements, itusystem_detects_every_system_and_reports_it_once) {
  Harness harness{"itusystem"};
  EXPECT_EQ(harness.get("detected-system"), "auto");
  for (const Expected& system : kExpected) {
    harness.set_input(system.as_caps());
    EXPECT(harness.push_blank() && harness.push_blank());
    EXPECT_EQ(harness.get("detected-system"), system.nick);
    EXPECT_SAYS(harness.messages(GST_MESSAGE_ELEMENT),
                formatted("itusystem, system=(string){},", system.nick));
    EXPECT(equal_caps(harness.output_caps().get(), system.as_caps()));
  }
  EXPECT(harness.messages(GST_MESSAGE_INFO).empty());
}

TEST(elements, itusystem_auto_makes_upstream_negotiate_some_system) {
  const auto field = [](const Owned<GstCaps>& caps, const char* name) {
    return field_of(gst_caps_get_structure(caps.get(), 0), name);
  };
  EXPECT_EQ(field(negotiated("videotestsrc num-buffers=1 ! itusystem"), "height"), "720");
  EXPECT_EQ(field(negotiated("videotestsrc num-buffers=1 ! "
                             "video/x-raw,format=I420,width=1280,height=720,colorimetry=bt601 "
                             "! ituconvert ! itusystem"),
                  "colorimetry"),
            "bt709");
}

LOOP_TEST(elements, a_mixer_keeps_its_system_before_an_element_that_takes_any, 3) {
  const std::string element = std::array{"itusystem", "iturasterenc", "ituanalogenc"}.at(index);
  const auto system_after = [&](const std::string& mixer) {
    set_context(mixer + " ! " + element);
    TestPipeline pipeline{mixer + " ! " + element + " name=last"};
    EXPECT(pipeline.pull());
    return index == 0 ? pipeline.bus().named("itusystem").at(0).text("system")
                      : pipeline.field("system");
  };
  for (const char* nick : {"1080p25", "1080i59.94", "720p50", "576p50"}) {
    for (const char* between : {"", " ! queue ! ituconvert"}) {
      EXPECT_EQ(
          system_after(formatted("itutestsrc pattern=black num-buffers=1 system={} ! compositor{}",
                                 nick, between)),
          nick);
    }
  }
  // The picture holds both inputs, and has the higher of their rates.
  const std::string tile =
      "itutestsrc num-buffers=1 ! video/x-raw,width=960,height=540,colorimetry=bt709,framerate=";
  EXPECT_EQ(system_after(formatted("{0}25/1 ! mix.sink_0 {0}50/1 ! mix.sink_1 compositor name=mix "
                                   "sink_1::xpos=960 sink_1::ypos=540",
                                   tile)),
            "1080p50");
}

TEST(elements, aspect_chooses_the_pixel_shape_of_sd) {
  for (const auto& [nick, pixel] :
       {std::pair{"576p50", "12/11"}, {"483p59.94", "10/11"}, {"720p50", "1/1"}}) {
    const Owned<GstCaps> got =
        negotiated(formatted("videotestsrc num-buffers=1 ! itusystem aspect=4:3 system={} ! "
                             "itusystem",
                             nick));
    EXPECT(itu::take_string(gst_caps_to_string(got.get()))
               .find(formatted("ratio=(fraction){}", pixel)) != std::string::npos);
  }
  Harness harness{"itusystem system=576p50",
                  caps("UYVY", 720, 576, "framerate=50/1,pixel-aspect-ratio=12/11")};
  EXPECT(!harness.push_blank());
  EXPECT_SAYS(harness.messages(GST_MESSAGE_ERROR), "pixel-aspect-ratio is 12/11, not 16/11");
}

TEST(elements, a_mismatch_names_the_nearest_system_and_every_difference) {
  const auto error = [](const std::string& in) {
    Harness harness{"itusystem", in};
    EXPECT(!harness.push_blank());
    return harness.messages(GST_MESSAGE_ERROR);
  };
  EXPECT_SAYS(
      error(caps("I420", 1920, 1088,
                 "framerate=48/1,colorimetry=bt601,chroma-site=jpeg,pixel-aspect-ratio=4/3")),
      "nearest is 1080p50", "height is 1088, not 1080", "framerate is 48/1, not 50/1",
      "pixel-aspect-ratio is 4/3, not 1/1", "colorimetry is bt601, not bt709",
      "chroma-site is jpeg, not mpeg2");
  EXPECT_SAYS(
      error(caps("UYVY", 1920, 1080, "interlace-mode=interleaved,field-order=bottom-field-first")),
      "field-order is bottom-field-first");
  EXPECT_SAYS(error(caps("UYVY", 1280, 720, "framerate=50/1,interlace-mode=interleaved")), "720p50",
              "interlace-mode is interleaved, not progressive");
  EXPECT_SAYS(error(caps("UYVY", 1280, 720, "framerate=50/1,colorimetry=bt790")), "'bt790'");
}

TEST(elements, missing_or_equivalent_tags_are_replaced_by_the_system_tags) {
  for (const char* element : {"itusystem", "itusystem system=576p50"}) {
    for (const char* tags : {"", ",colorimetry=bt601,chroma-site=jpeg", ",colorimetry=0:4:5:0"}) {
      Harness harness{element, caps("UYVY", 720, 576, formatted("framerate=50/1{}", tags))};
      EXPECT(harness.push_blank());
      EXPECT(equal_caps(harness.output_caps().get(), kExpected[5].as_caps()));
      EXPECT_SAYS(harness.messages(GST_MESSAGE_INFO), "colorimetry=2:4:16:3",
                  "pixel-aspect-ratio=16/11");
    }
  }
}

TEST(elements, the_system_of_a_mixed_stream_follows_its_buffer_flags) {
  const unsigned interlaced = GST_VIDEO_BUFFER_FLAG_INTERLACED;
  Harness harness{"itusystem", caps("I420", 1920, 1080, "interlace-mode=mixed")};
  EXPECT(harness.messages(GST_MESSAGE_ELEMENT).empty());
  EXPECT(harness.push_blank(interlaced | GST_VIDEO_BUFFER_FLAG_TFF) &&
         harness.push_blank(interlaced | GST_VIDEO_BUFFER_FLAG_TFF));
  EXPECT_SAYS(harness.messages(GST_MESSAGE_ELEMENT), "1080i50");
  EXPECT(harness.push_blank());
  EXPECT_SAYS(harness.messages(GST_MESSAGE_ELEMENT), "1080p25");
  EXPECT_EQ(harness.output_field("interlace-mode"), "mixed");
  EXPECT(!harness.push_blank(interlaced));
  EXPECT_SAYS(harness.messages(GST_MESSAGE_ERROR), "field-order is bottom-field-first");
}

TEST(elements, alternate_fields_are_detected_but_do_not_match_a_set_system) {
  Harness harness{"itusystem", caps("UYVY", 1920, 1080, "interlace-mode=alternate")};
  EXPECT(harness.push_blank(GST_VIDEO_BUFFER_FLAG_TOP_FIELD) &&
         harness.push_blank(GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD));
  EXPECT_SAYS(harness.messages(GST_MESSAGE_ELEMENT), "1080i50");
  for (const std::string mode : {"alternate", "mixed"}) {
    Harness pinned{"itusystem system=1080i50", caps("UYVY", 1920, 1080, "interlace-mode=" + mode)};
    EXPECT(!pinned.push_blank());
    EXPECT_SAYS(pinned.messages(GST_MESSAGE_ERROR),
                "interlace-mode is " + mode + ", not interleaved");
  }
}

TEST(elements, a_new_system_stops_a_stream_that_cannot_follow) {
  Harness harness{"itusystem system=720p50", kExpected[4].as_caps()};
  EXPECT(harness.push_blank());
  harness.set("system", "720p60");
  EXPECT(!harness.push_blank());
  EXPECT_SAYS(harness.messages(GST_MESSAGE_ERROR), "framerate is 50/1, not 60/1");
}

TEST(elements, a_new_system_switches_a_source_while_playing) {
  GstHarness* harness = gst_harness_new_parse(
      "videotestsrc ! video/x-raw,format=UYVY ! queue ! itusystem system=720p50");
  gst_harness_set_blocking_push_mode(harness);
  gst_harness_play(harness);
  const Owned<GstElement> filter{gst_harness_find_element(harness, "itusystem")};
  const auto reaches = [&](gsize size) {
    for (int frame = 0; frame < 40; ++frame) {
      const Owned<GstBuffer> buffer{gst_harness_pull(harness)};
      if (!buffer || gst_buffer_get_size(buffer.get()) == size) return buffer != nullptr;
    }
    return false;
  };
  EXPECT(reaches(1280UL * 720 * 2));
  gst_util_set_object_arg(G_OBJECT(filter.get()), "system", "1080i50");
  EXPECT(reaches(1920UL * 1080 * 2));
  gst_util_set_object_arg(G_OBJECT(filter.get()), "system", "auto");
  EXPECT(!reaches(1280UL * 720 * 2));
  gst_harness_teardown(harness);
}

}  // namespace
