// Feeds every element extreme and malformed input on one thread, while another thread changes its
// state and its properties.
#include <atomic>
#include <thread>

#include "support/pictures.hpp"
#include "support/stream_harness.hpp"
#include "support/test.hpp"

namespace {

using namespace support;

constexpr std::array kStressed{
    "ituanalogenc", "ituconform",   "ituconvert",   "itulegalize", "itulut",    "itumeter",
    "ituqc",        "itupsfdec",    "itupsfenc",    "itupulldown", "itupullup", "iturange",
    "iturasterdec", "iturasterenc", "ituretime",    "ituscale",    "ituscope",  "itusystem",
    "itutestsrc",   "ituverify",    "ituframesync", "iturtpdepay", "iturtppay", "itutonesrc"};

std::string random_caps(Random& random, bool needs_system) {
  if (random.between(0, 3) < (needs_system ? 3 : 0))
    return caps(random.coin() ? "UYVY" : "v210", 720, 576, "framerate=50/1");
  constexpr std::array kSizes{std::array{1, 1},   std::array{16384, 1}, std::array{2, 4000},
                              std::array{33, 17}, std::array{64, 48},   std::array{64, 48}};
  constexpr std::array kRates{"0/1",  "24000/1001",   "25/1",        "30000/1001",
                              "60/1", "2147483647/1", "1/2147483647"};
  constexpr std::array kMore{"interlace-mode=progressive",
                             "interlace-mode=interleaved",
                             "interlace-mode=mixed",
                             "interlace-mode=alternate",
                             "interlace-mode=interleaved,segmented-frame=true",
                             "pixel-aspect-ratio=2147483647/1",
                             "pixel-aspect-ratio=1/2147483647",
                             "colorimetry=bt2100-pq",
                             "colorimetry=1:4:7:3"};
  const auto [width, height] = random.pick(kSizes);
  return caps(random.pick(reference::formats()).name, width, height,
              formatted("framerate={},{}", random.pick(kRates), random.pick(kMore)));
}

Owned<GstBuffer> random_buffer(Random& random, GstCaps* caps, GstClockTime& time) {
  GstVideoInfo info;
  gst_video_info_from_caps(&info, caps);
  const int kind = random.between(0, 39);
  const gsize size = kind == 0 ? random.between(0, static_cast<int>(info.size)) : info.size;
  Owned<GstBuffer> buffer =
      blank_buffer(kind < 8 && kind > 0 ? 3 * size + 300'000 : size, random.between(0, 255));
  if (kind > 0 && kind < 8) {
    for (guint plane = 0; plane < info.finfo->n_planes; ++plane) {
      info.stride[plane] += kind == 1 ? -1 : random.between(0, 7);
      info.offset[plane] = 2 * info.offset[plane] + 1001 * plane + random.between(0, 3);
    }
    gst_buffer_add_video_meta_full(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, info.finfo->format,
                                   info.width, info.height, info.finfo->n_planes, info.offset,
                                   info.stride);
  }
  time += random.between(0, 9) == 0 ? random.between(0, 300) * GST_MSECOND : 20 * GST_MSECOND;
  if (random.between(0, 5) > 0) buffer->pts = random.between(0, 19) == 0 ? time / 2 : time;
  if (random.coin()) buffer->duration = random.between(0, 50) * GST_MSECOND;
  GST_BUFFER_FLAG_SET(buffer.get(),
                      random.between(0, 15) * unsigned{GST_VIDEO_BUFFER_FLAG_INTERLACED});
  if (random.coin()) add_timecode(buffer.get(), "23:59:59:20", 25, 1);
  const std::array<guint8, 6> captions{0xfc, 0x94, 0x20, 0xff, 0x3f, static_cast<guint8>(kind)};
  gst_buffer_add_video_caption_meta(buffer.get(),
                                    static_cast<GstVideoCaptionType>(random.between(1, 4)),
                                    captions.data(), random.between(1, 6));
  return buffer;
}

// Sets a random property to a random value, or to its default if `resets` is true.
void change_a_property(GstElement* element, Random& random, bool resets) {
  guint count = 0;
  GParamSpec** all = g_object_class_list_properties(G_OBJECT_GET_CLASS(element), &count);
  GParamSpec* spec = random.pick(std::span{all, count});
  g_free(static_cast<gpointer>(all));
  GValue value = G_VALUE_INIT;
  if ((spec->flags & G_PARAM_READABLE) == 0) return;
  g_object_get_property(G_OBJECT(element), spec->name, &value);
  g_value_unset(&value);
  if ((spec->flags & GST_PARAM_MUTABLE_PLAYING) == 0 ||
      !g_str_has_prefix(g_type_name(spec->owner_type), "GstItu"))
    return;
  if (resets)
    return g_object_set_property(G_OBJECT(element), spec->name,
                                 g_param_spec_get_default_value(spec));
  const std::string_view name = spec->name;
  std::string text = std::to_string(random.between(0, 3));
  if (name == "system") {
    text = random.pick(std::array{"auto", "576p50", "576p50", "480i59.94"});
  } else if (name.ends_with("-location") || name == "sdp") {
    text = random.coin() ? "" : "/no/such/folder/r.json";
  } else if (G_IS_PARAM_SPEC_ENUM(spec)) {
    const GEnumClass* values = G_PARAM_SPEC_ENUM(spec)->enum_class;
    text = random.pick(std::span{values->values, values->n_values}).value_nick;
  } else if (G_IS_PARAM_SPEC_DOUBLE(spec)) {
    text = formatted("{}", random.coin() ? G_PARAM_SPEC_DOUBLE(spec)->minimum
                                         : G_PARAM_SPEC_DOUBLE(spec)->maximum);
  } else if (G_IS_PARAM_SPEC_UINT(spec)) {
    text = formatted(
        "{}", G_PARAM_SPEC_UINT(spec)->minimum + random.between(0, name == "oversample" ? 1 : 3));
  } else if (G_IS_PARAM_SPEC_BOOLEAN(spec)) {
    text = random.coin() ? "true" : "false";
  }
  gst_util_set_object_arg(G_OBJECT(element), spec->name, text.c_str());
}

std::string chain_around(const std::string& name) {
  const std::string own = name + " name=own";
  if (name == "itutestsrc") return own + " system=576p50 ! capsfilter name=feed";
  if (name == "itutonesrc") return own + " ! capsfilter name=feed";
  // The output is kept small, because large pictures would only make the test slow.
  const std::string after = name == "ituconform" || name == "ituframesync"
                                ? " ! video/x-raw,width=720"
                            : name == "ituscope" || name == "ituscale" ? " ! video/x-raw,width=160"
                                                                       : "";
  return formatted("appsrc name=feed format=time stream-type=seekable max-buffers=3 ! {}{}{}",
                   name == "iturasterdec"  ? "iturasterenc ! "
                   : name == "iturtpdepay" ? "iturtppay ! "
                                           : "",
                   own, after);
}

void feed(GstElement* source, unsigned seed, bool needs_system, const std::atomic<bool>& is_done) {
  Random random{seed};
  Owned<GstCaps> caps;
  GstClockTime time = 0;
  const bool is_filter = g_str_equal(G_OBJECT_TYPE_NAME(source), "GstCapsFilter");
  while (!is_done) {
    g_usleep(is_filter ? 20'000 : 200);
    guint64 waiting = 0;
    if (!is_filter) g_object_get(source, "current-level-buffers", &waiting, nullptr);
    if (waiting > 2) continue;
    if (!caps || is_filter || random.between(0, 14) == 0) {
      caps = itu::caps_from_string(random_caps(random, needs_system));
      g_object_set(source, "caps", caps.get(), nullptr);
    }
    GstFlowReturn flow = GST_FLOW_OK;
    if (!is_filter)
      g_signal_emit_by_name(source, "push-buffer", random_buffer(random, caps.get(), time).get(),
                            &flow);
  }
}

void stress_element(const std::string& name, unsigned seed, int rounds) {
  set_context(formatted("{}, seed {}", name, seed));
  const std::string chain =
      chain_around(name) + " ! fakesink name=sink async=false signal-handoffs=true";
  const Owned<GstElement> pipeline{
      GST_ELEMENT(gst_object_ref_sink(gst_parse_launch(chain.c_str(), nullptr)))};
  const auto part = [&](const char* own) {
    return Owned<GstElement>{gst_bin_get_by_name(GST_BIN(pipeline.get()), own)};
  };
  BusLog bus{Owned<GstBus>{gst_element_get_bus(pipeline.get())}};
  std::atomic<int> frames = 0;
  const auto count = +[](GstElement*, GstBuffer*, GstPad*, std::atomic<int>* own) { ++*own; };
  g_signal_connect(part("sink").get(), "handoff", G_CALLBACK(count), &frames);
  const auto agree = +[](GstElement*, guint64, gpointer) -> gboolean { return TRUE; };
  if (!name.ends_with("src"))
    g_signal_connect(part("feed").get(), "seek-data", G_CALLBACK(agree), nullptr);

  std::atomic<bool> is_done = false;
  const bool needs_system = name.find("raster") != std::string::npos || name == "ituanalogenc" ||
                            name.starts_with("iturtp") || name == "itusystem" ||
                            name == "itutestsrc";
  std::thread feeder{[&] {
    if (name != "itutonesrc") feed(part("feed").get(), seed, needs_system, is_done);
  }};
  Random random{seed + 1};
  // After `rounds`, the loop only restarts a failed pipeline, until five frames have passed.
  for (int round = 0; round < rounds || (frames < 5 && round < 200 * rounds); ++round) {
    const bool has_failed = !bus.take(GST_MESSAGE_ERROR).empty();
    const int action = has_failed || round == rounds ? 0
                       : round < rounds              ? random.between(0, 11)
                                                     : 5;
    // A property may have caused the failure, so some are reset.
    for (int i = 0; has_failed && i < 12; ++i) change_a_property(part("own").get(), random, true);
    if (action < 2)
      gst_element_set_state(pipeline.get(), action == 0 ? GST_STATE_READY : GST_STATE_PAUSED);
    if (action == 2) gst_element_set_state(pipeline.get(), GST_STATE_NULL);
    gst_element_set_state(pipeline.get(), GST_STATE_PLAYING);
    if (action == 3)
      gst_element_seek_simple(pipeline.get(), GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                              random.between(0, 999) * GST_MSECOND);
    if (action == 4) {
      gst_element_send_event(pipeline.get(), gst_event_new_flush_start());
      gst_element_seek_simple(pipeline.get(), GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, 0);
    }
    if (action == 5)
      gst_element_query(pipeline.get(), Owned<GstQuery>{gst_query_new_latency()}.get());
    if (action > 5) change_a_property(part("own").get(), random, false);
    g_usleep(random.between(0, 8000));
  }
  is_done = true;
  feeder.join();
  EXPECT(gst_element_set_state(pipeline.get(), GST_STATE_NULL) == GST_STATE_CHANGE_SUCCESS);
  bus.close();
  EXPECT(frames >= 5);
}

LOOP_TEST(stress, every_element_survives, kStressed.size()) {
  stress_element(kStressed.at(index), index, 100);
}

LOOP_TEST(slow, every_element_survives_for_longer, kStressed.size()) {
  for (unsigned seed = 100; seed < 106; ++seed)
    stress_element(kStressed.at(index), seed + 10 * index, 150);
}

TEST(stress, the_stress_test_covers_every_element) {
  GList* features = gst_registry_get_feature_list_by_plugin(gst_registry_get(), "itu");
  EXPECT_EQ(g_list_length(features), kStressed.size());
  gst_plugin_feature_list_free(features);
}

}  // namespace
