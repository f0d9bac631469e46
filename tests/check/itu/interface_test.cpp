// The C interface, from the shared library, in a program that also finds the plugin.
#include <gst/itu/itu.h>

#include <set>

#include "reference/raster.hpp"
#include "support/conversions.hpp"
#include "support/test_pipeline.hpp"

namespace {

using support::Owned;

TEST(interface, systems_go_to_caps_and_back) {
  EXPECT(gst_itu_system_count() == 28 && gst_itu_system_get(28) == nullptr &&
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
  const Owned<GstCaps> odd{gst_caps_from_string(support::caps("UYVY", 1280, 720).c_str())};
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

GstVideoInfo info_of(const std::string& caps) {
  GstVideoInfo info;
  gst_video_info_from_caps(&info, Owned<GstCaps>{gst_caps_from_string(caps.c_str())}.get());
  return info;
}

TEST(interface, a_frame_is_converted_with_no_pipeline) {
  support::Random random{1};
  const reference::Picture picture = support::noise(reference::format("I420"), 50, 20, random);
  const GstVideoInfo from = info_of(support::caps(
      "I420", 50, 20, "colorimetry=bt709,chroma-site=mpeg2,interlace-mode=interleaved"));
  const GstVideoInfo to =
      info_of(support::caps("v210", 50, 20, "colorimetry=bt709,interlace-mode=interleaved"));
  const Owned<GstStructure> options{gst_structure_from_string("options,in-matrix=bt601", nullptr)};
  g_autoptr(GstItuConverter) converter = gst_itu_converter_new(&from, &to, options.get(), nullptr);
  const Owned<GstBuffer> in = support::to_buffer(picture, from);
  const Owned<GstBuffer> out = support::blank_buffer(to.size);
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
  const reference::ConversionSpec job{{{reference::kLimited, reference::kMatrix601}, {}},
                                      {},
                                      reference::RowStructure::interleaved,
                                      {}};
  EXPECT_PICTURE(support::load(out.get(), to), convert(picture, reference::format("v210"), job), 0);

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

// What it holds lasts until gst_deinit, and is no leak.
void spare_the_registry() {
  const GFunc spare = [](gpointer object, gpointer) {
    GST_OBJECT_FLAG_SET(object, GST_OBJECT_FLAG_MAY_BE_LEAKED);
    gst_object_unref(object);
  };
  for (GList* all : {gst_registry_get_plugin_list(gst_registry_get()),
                     gst_registry_get_feature_list_by_plugin(gst_registry_get(), "itu")}) {
    g_list_foreach(all, spare, nullptr);
    g_list_free(all);
  }
}

TEST(interface, a_doubt_about_the_range_is_parsed) {
  support::TestPipeline playback{
      "itutestsrc pattern=ramp num-buffers=6 ! "
      "video/x-raw,width=240,height=144,format=Y444,colorimetry=1:3:5:1 ! "
      "capssetter caps=video/x-raw,colorimetry=bt709 ! itumeter"};
  while (playback.pull()) {
  }
  std::vector<std::string> doubts;
  for (const Owned<GstMessage>& message : playback.bus().take(GST_MESSAGE_ELEMENT)) {
    if (const gchar* doubt = nullptr; gst_itu_parse_meter_range(message.get(), &doubt))
      doubts.emplace_back(doubt);
  }
  EXPECT_SAYS(doubts, "full-tagged-limited");
}

// Before the plugin is loaded, and after.
LOOP_TEST(interface, every_message_is_parsed_whichever_copy_came_first, 2) {
  if (index == 1) support::TestPipeline{"itutestsrc ! ituconvert"}.pull();
  EXPECT(gst_itu_register_elements() && gst_itu_register_elements());
  spare_the_registry();
  support::TestPipeline playback{
      "itutestsrc pattern=probe num-buffers=12 ! video/x-raw,width=720,height=576,framerate=24/1 ! "
      "ituverify ! itupulldown ! itupullup ! ituretime ! video/x-raw,framerate=25/1 ! itupsfenc ! "
      "itupsfdec mode=auto ! itumeter ! itulegalize ! ituconform system=576p50"};
  while (playback.pull()) {
  }
  std::set<std::string> said;
  for (const Owned<GstMessage>& owned : playback.bus().take(GST_MESSAGE_ELEMENT)) {
    GstMessage* message = owned.get();
    const GstItuSystemInfo* system = nullptr;
    const gchar* text = nullptr;
    gdouble number = 0;
    guint64 count = 0;
    gboolean flag = FALSE;
    if (gst_itu_parse_system(message, &system) && gst_itu_parse_route(message, &text))
      said.emplace(system->nick);
    if (gst_itu_parse_meter(message, &count, &number, &flag))
      said.insert(itu::formatted("alarm {}", flag));
    if (gst_itu_parse_meter_summary(message, &text, &count))
      said.insert(itu::formatted("{} {}", text, count));
    if (gst_itu_parse_meter_passage(message, nullptr, &text, &count, &number))
      said.insert(itu::formatted("{} to {}", count, text));
    if (gst_itu_parse_legalizer(message, nullptr, &count) && count > 0) said.emplace("legalized");
    if (gst_itu_parse_verdict(message, nullptr, &text, &flag, nullptr))
      said.insert(itu::formatted("exact {}{}", flag, text));
    if (gst_itu_parse_cadence(message, &text, &count)) said.emplace(text);
    if (gst_itu_parse_psf(message, nullptr, &flag)) said.emplace("judged");
    if (gst_itu_parse_speed(message, &number)) said.insert(itu::formatted("{:g}", number));
    EXPECT(!gst_itu_parse_raster_errors(message, nullptr, nullptr, nullptr));
  }
  EXPECT_EQ(said,
            std::set<std::string>{"1.04167", "12 to 00:00:00:11", "576p50", "alarm 1", "exact 1",
                                  "fail 12", "judged", "legalized", "lock", "phase"});
}

}  // namespace
