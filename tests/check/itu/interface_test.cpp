// Tests the C interface, through the shared library, in a program that can also load the plugin.
#include <gst/itu/itu.h>

#include <set>

#include "reference/raster.hpp"
#include "support/conversions.hpp"
#include "support/test_pipeline.hpp"

namespace {

using namespace support;

TEST(interface, systems_go_to_caps_and_back) {
  EXPECT(gst_itu_system_count() == 50 && gst_itu_system_get(50) == nullptr &&
         gst_itu_system_find("720i50") == nullptr);
  for (const reference::Raster& wanted : reference::rasters()) {
    const GstItuSystemInfo* system = gst_itu_system_find(wanted.nick);
    EXPECT_EQ((std::array{system->width, system->height, system->total_samples, system->total_lines,
                          system->rate_n, system->rate_d}),
              std::array{wanted.width, wanted.height, wanted.samples, wanted.lines, wanted.rate_n,
                         wanted.rate_d});
    const Owned<GstCaps> caps{gst_itu_system_info_to_caps(system, GST_ITU_SHAPE_NARROW)};
    EXPECT(gst_itu_system_from_caps(caps.get(), nullptr, nullptr) == system);
    gst_caps_set_simple(caps.get(), "format", G_TYPE_STRING, "v210", nullptr);
    GstItuShape shape{};
    EXPECT(gst_itu_system_from_caps(caps.get(), &shape, nullptr) == system);
    EXPECT_EQ(shape == GST_ITU_SHAPE_NARROW, wanted.width == 720);
  }
  GError* error = nullptr;
  const Owned<GstCaps> odd{gst_caps_from_string(caps("UYVY", 1280, 720).c_str())};
  EXPECT(gst_itu_system_from_caps(odd.get(), nullptr, &error) == nullptr);
  EXPECT_SAYS({Owned<GError>{error} -> message}, "framerate is 25/1");
  for (GstCaps* open : {GST_CAPS_ANY, GST_CAPS_NONE})
    EXPECT(gst_itu_system_from_caps(open, nullptr, nullptr) == nullptr);
}

TEST(interface, frame_times_are_exact) {
  const GstItuSystemInfo* system = gst_itu_system_find("720p59.94");
  EXPECT_EQ(gst_itu_system_info_frame_time(system, 2), 33366666);
  EXPECT_EQ(gst_itu_system_info_frame_time(system, 60000), 1001 * GST_SECOND);
  EXPECT_EQ(gst_itu_system_info_frame_time(system, G_MAXUINT64), GST_CLOCK_TIME_NONE);
}

TEST(interface, a_frame_is_converted_with_no_pipeline) {
  Random random{1};
  const reference::Picture picture = noise(reference::format("I420"), 50, 20, random);
  const GstVideoInfo from = video_info(
      caps("I420", 50, 20, "colorimetry=bt709,chroma-site=mpeg2,interlace-mode=interleaved"));
  const GstVideoInfo to =
      video_info(caps("v210", 50, 20, "colorimetry=bt709,interlace-mode=interleaved"));
  const Owned<GstStructure> options{gst_structure_from_string("options,in-matrix=bt601", nullptr)};
  g_autoptr(GstItuConverter) converter = gst_itu_converter_new(&from, &to, options.get(), nullptr);
  const Owned<GstBuffer> in = to_buffer(picture, from);
  const Owned<GstBuffer> out = blank_buffer(to.size);
  GstVideoFrame source;
  GstVideoFrame target;
  EXPECT(gst_video_frame_map(&source, &from, in.get(), GST_MAP_READ) &&
         gst_video_frame_map(&target, &to, out.get(), GST_MAP_WRITE));
  EXPECT(gst_itu_converter_convert_frame(converter, &source, &target, nullptr));
  EXPECT(!gst_itu_converter_convert_frame(converter, &target, &source, nullptr));
  gst_video_frame_unmap(&target);
  EXPECT(gst_video_frame_map(&target, &to, out.get(), GST_MAP_READ));
  EXPECT(!gst_itu_converter_convert_frame(converter, &source, &target, nullptr));
  gst_video_frame_unmap(&source);
  gst_video_frame_unmap(&target);
  const reference::ConversionSpec spec{{{reference::kLimited, reference::kMatrix601}, {}},
                                       {},
                                       reference::RowStructure::interleaved,
                                       {}};
  EXPECT_PICTURE(load(out.get(), to), convert(picture, reference::format("v210"), spec), 0);

  for (const auto& [wrong, cure] : {std::pair{"options,chroma-filter=cubic", "linear, halfband"},
                                    {"options,size=1", "in-range, in-matrix"},
                                    {"options,coefficient-bits=99", "0 to 16"},
                                    {"options,in-range=0-255", "(string)"}}) {
    GError* error = nullptr;
    EXPECT(gst_itu_converter_new(
               &from, &to, Owned<GstStructure>{gst_structure_from_string(wrong, nullptr)}.get(),
               &error) == nullptr);
    EXPECT_SAYS({Owned<GError>{error} -> message}, cure);
  }
}

TEST(interface, a_buffer_is_scaled_on_several_threads_and_keeps_its_metas) {
  const GstVideoInfo from = video_info(caps("I420", 48, 36, "colorimetry=bt709,chroma-site=mpeg2"));
  const GstVideoInfo to = video_info(caps("v210", 192, 108, "colorimetry=bt709"));
  const Owned<GstStructure> options{
      gst_structure_from_string("options,method=bicubic,n-threads=3", nullptr)};
  g_autoptr(GstItuConverter) converter = gst_itu_converter_new(&from, &to, options.get(), nullptr);
  const Owned<GstBuffer> in = to_buffer(flat("I420", 48, 36, {100, 50, 200}), from);
  gst_buffer_add_video_region_of_interest_meta(in.get(), "face", 4, 4, 8, 8);
  gst_buffer_add_video_time_code_meta_full(in.get(), 25, 1, nullptr, {}, 10, 0, 0, 1, 0);
  const Owned<GstBuffer> out{gst_itu_converter_convert_buffer(converter, in.get(), nullptr)};
  const reference::Picture picture = load(out.get(), to);
  for (const int y : {0, 107})
    EXPECT_EQ((std::array{picture.components[0].at(23, y), picture.components[0].at(24, y)}),
              std::array{64, 400});
  EXPECT_EQ(gst_buffer_get_video_region_of_interest_meta(out.get())->x, 24 + 12);
  EXPECT_EQ(timecode_of(out.get()), "10:00:00:01");
}

// The registry keeps its plugins and features until gst_deinit(), which is not a leak.
void exempt_registry_from_leak_check() {
  const GFunc exempt = [](gpointer object, gpointer) {
    GST_OBJECT_FLAG_SET(object, GST_OBJECT_FLAG_MAY_BE_LEAKED);
    gst_object_unref(object);
  };
  for (GList* all : {gst_registry_get_plugin_list(gst_registry_get()),
                     gst_registry_get_feature_list_by_plugin(gst_registry_get(), "itu")}) {
    g_list_foreach(all, exempt, nullptr);
    g_list_free(all);
  }
}

TEST(interface, the_range_doubt_message_is_parsed) {
  TestPipeline pipeline{
      "itutestsrc pattern=ramp num-buffers=6 ! "
      "video/x-raw,width=240,height=144,format=Y444,colorimetry=1:3:5:1 ! "
      "capssetter caps=video/x-raw,colorimetry=bt709 ! itumeter"};
  pipeline.drain();
  std::vector<std::string> doubts;
  for (const Owned<GstMessage>& message : pipeline.bus().take(GST_MESSAGE_ELEMENT)) {
    if (const gchar* doubt = nullptr; gst_itu_parse_meter_range(message.get(), &doubt))
      doubts.emplace_back(doubt);
  }
  EXPECT_SAYS(doubts, "full-tagged-limited");
}

// Index 0 registers the library's elements before the plugin is loaded, and index 1 after.
LOOP_TEST(interface, every_message_is_parsed_whether_plugin_or_library_loads_first, 2) {
  if (index == 1) TestPipeline{"itutestsrc ! ituconvert"}.pull();
  EXPECT(gst_itu_register_elements() && gst_itu_register_elements());
  exempt_registry_from_leak_check();
  TestPipeline pipeline{
      "itutestsrc pattern=probe num-buffers=12 ! video/x-raw,width=720,height=576,framerate=24/1 ! "
      "ituverify ! itupulldown ! itupullup ! ituretime ! video/x-raw,framerate=25/1 ! itupsfenc ! "
      "itupsfdec mode=auto ! itumeter ! itulegalize ! ituconform system=576p50"};
  pipeline.drain();
  std::set<std::string> posted;
  for (const Owned<GstMessage>& owned : pipeline.bus().take(GST_MESSAGE_ELEMENT)) {
    GstMessage* message = owned.get();
    const GstItuSystemInfo* system = nullptr;
    const gchar* text = nullptr;
    gdouble number = 0;
    guint64 count = 0;
    gboolean flag = FALSE;
    if (gst_itu_parse_system(message, &system) && gst_itu_parse_route(message, &text))
      posted.emplace(system->nick);
    if (gst_itu_parse_meter(message, &count, &number, &flag))
      posted.insert(formatted("alarm {}", flag));
    if (gst_itu_parse_meter_summary(message, &text, &count))
      posted.insert(formatted("{} {}", text, count));
    if (gst_itu_parse_meter_passage(message, nullptr, &text, &count, &number))
      posted.insert(formatted("{} to {}", count, text));
    if (gst_itu_parse_legalizer(message, nullptr, &count) && count > 0) posted.emplace("legalized");
    if (gst_itu_parse_verdict(message, nullptr, &text, &flag, nullptr))
      posted.insert(formatted("exact {}{}", flag, text));
    if (gst_itu_parse_cadence(message, &text, &count)) posted.emplace(text);
    if (gst_itu_parse_psf(message, nullptr, &flag)) posted.emplace("judged");
    if (gst_itu_parse_speed(message, &number)) posted.insert(formatted("{:g}", number));
    EXPECT(!gst_itu_parse_raster_errors(message, nullptr, nullptr, nullptr));
  }
  EXPECT_EQ(posted,
            std::set<std::string>{"1.04167", "12 to 00:00:00:11", "576p50", "alarm 1", "exact 1",
                                  "fail 12", "judged", "legalized", "lock", "phase"});
}

}  // namespace
