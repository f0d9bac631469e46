// Tests how the filter base class handles buffers: strides, pools, short buffers and metas.
#include "support/conversions.hpp"

namespace {

using namespace reference;
using namespace support;

constexpr std::uint8_t kGuard = 0xa5;

// Makes a buffer filled with kGuard, with `extra` bytes before each plane and after each row.
Owned<GstBuffer> strided_buffer(const GstVideoInfo& info, int extra, bool upside_down = false) {
  std::array<gsize, GST_VIDEO_MAX_PLANES> offsets{};
  std::array<gint, GST_VIDEO_MAX_PLANES> strides{};
  gsize size = 0;
  for (guint p = 0; p < info.finfo->n_planes; ++p) {
    const gsize stride = info.stride[p] + extra;
    offsets.at(p) = size + extra + (upside_down ? stride * (info.height - 1) : 0);
    strides.at(p) = static_cast<gint>(upside_down ? -stride : stride);
    size += extra + stride * info.height;
  }
  Owned<GstBuffer> buffer = blank_buffer(std::max(size, info.size), kGuard);
  gst_buffer_add_video_meta_full(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, info.finfo->format,
                                 info.width, info.height, info.finfo->n_planes, offsets.data(),
                                 strides.data());
  return buffer;
}

// Makes downstream offer a pool whose buffers are copies of `buffer`.
void offer_buffer(const Harness& harness, GstBuffer* buffer) {
  static const GType type = g_type_register_static_simple(
      GST_TYPE_BUFFER_POOL, "ItuTestPool", sizeof(GstBufferPoolClass),
      [](gpointer klass, gpointer /*data*/) {
        GST_BUFFER_POOL_CLASS(klass)->acquire_buffer = [](GstBufferPool* pool, GstBuffer** out,
                                                          GstBufferPoolAcquireParams* /*params*/) {
          *out = gst_buffer_copy_deep(GST_BUFFER(g_object_get_data(G_OBJECT(pool), "model")));
          return GST_FLOW_OK;
        };
      },
      sizeof(GstBufferPool), nullptr, static_cast<GTypeFlags>(0));
  gpointer pool = g_object_ref_sink(g_object_new(type, nullptr));
  g_object_set_data(G_OBJECT(pool), "model", buffer);
  const auto answer = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer offered) {
    GstQuery* query = GST_PAD_PROBE_INFO_QUERY(info);
    if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION) return GST_PAD_PROBE_OK;
    gst_query_add_allocation_pool(query, GST_BUFFER_POOL(offered), 0, 0, 0);
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
    return GST_PAD_PROBE_HANDLED;
  };
  gst_pad_add_probe(harness.gst_harness()->sinkpad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, answer,
                    pool, gst_object_unref);
}

GstVideoInfo info_of(const Format& kind, int width, int height) {
  GstVideoInfo info;
  gst_video_info_set_format(&info, gst_video_format_from_string(std::string{kind.name}.c_str()),
                            width, height);
  return info;
}

// Expects that every byte outside the picture's rows is still kGuard.
void expect_guards(GstBuffer* buffer, const GstVideoInfo& info) {
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  std::vector<std::uint8_t> bytes = bytes_of(buffer);
  for (guint p = 0; p < info.finfo->n_planes; ++p) {
    for (int y = 0; y < GST_VIDEO_INFO_COMP_HEIGHT(&info, p == 0 ? 0 : 1); ++y) {
      std::fill_n(&bytes[meta->offset[p] + std::ptrdiff_t{y} * meta->stride[p]], info.stride[p],
                  kGuard);
    }
  }
  EXPECT_EQ(std::ranges::count(bytes, kGuard), std::ssize(bytes));
}

LOOP_TEST(elements, any_stride_works_and_nothing_between_rows_is_touched, kFormatCount) {
  Random random{static_cast<unsigned>(index)};
  const std::array<std::pair<int, int>, 5> sizes{{{424, 6}, {721, 5}, {1280, 4}, {1, 1}, {47, 11}}};
  for (int round = 0; round < 10; ++round) {
    const Format& in = round % 2 == 0 ? formats()[index] : random.pick(formats());
    const Format& out = round % 2 == 1 ? formats()[index] : random.pick(formats());
    const auto [width, height] = sizes.at(round / 2);
    ConversionSpec spec{random_colour_spec(in, random), random_colour_spec(out, random), {}, {}};
    if (in.name == out.name)
      spec = {
          {{kFull, spec.in.colour.matrix}, {}}, {{kLimited, spec.out.colour.matrix}, {}}, {}, {}};
    const auto extra = [&] { return random.coin() ? 64 : random.between(1, 9); };
    const GstVideoInfo out_info = info_of(out, width, height);
    const Owned<GstBuffer> model = strided_buffer(out_info, extra(), random.between(0, 4) == 0);
    set_context(formatted("{} to {} at {}", in.name, out.name, width));
    Harness harness{"ituconvert"};
    offer_buffer(harness, model.get());
    harness.set_output(caps(out.name, width, height, colour_fields(spec.out)));
    harness.set_input(caps(in.name, width, height, colour_fields(spec.in)));

    const Picture picture = noise(in, width, height, random);
    const Owned<GstBuffer> source =
        strided_buffer(harness.input_info(), extra(), random.between(0, 4) == 0);
    store(picture, source.get(), harness.input_info());
    const Owned<GstBuffer> result = harness.push(source.get());
    EXPECT(result);
    EXPECT_PICTURE(load(result.get(), out_info), convert(picture, out, spec), 0);
    expect_guards(result.get(), out_info);
  }
}

TEST(elements, v210_keeps_its_last_columns_and_zeroes_its_padding) {
  Random random{9};
  for (const int width : {1280, 1, 2, 3, 4, 5, 6, 47, 48, 49, 720}) {
    const Picture picture = noise(format("I422_10LE"), width, 2, random);
    const GstVideoInfo info = info_of(format("v210"), width, 2);
    const Owned<GstBuffer> dirty = blank_buffer(info.size, kGuard);
    Harness harness{"ituconvert"};
    offer_buffer(harness, dirty.get());
    harness.set_output("video/x-raw,format=v210");
    harness.set_input(caps("I422_10LE", width, 2));
    const Owned<GstBuffer> out = harness.push(to_buffer(picture, harness.input_info()).get());
    Picture packed = picture;
    packed.format = format("v210");
    EXPECT(bytes_of(out.get()) == bytes_of(to_buffer(packed, info).get()));
    if (width == 1280) EXPECT_EQ(gst_buffer_get_size(out.get()), 2UL * 3456);

    // The bytes in the padding of a v210 input must not reach the picture either.
    store(packed, dirty.get(), info);
    Harness back{"ituconvert", caps("v210", width, 2, "colorimetry=bt709"),
                 "video/x-raw,format=RGB"};
    const Owned<GstBuffer> rgb = back.push(dirty.get());
    EXPECT_PICTURE(load(rgb.get(), back.output_info()), back.convert(packed), 0);
  }
}

TEST(elements, output_padding_is_deterministic) {
  Harness harness{"ituconvert", caps("RGB", 7, 6, "interlace-mode=interleaved"),
                  "video/x-raw,format=I420"};
  Random random{2};
  const Picture picture = noise(format("RGB"), 7, 6, random);
  const Owned<GstBuffer> out = harness.push(to_buffer(picture, harness.input_info()).get());
  const GstVideoInfo info = harness.output_info();
  std::vector<std::uint8_t> wanted = bytes_of(to_buffer(load(out.get(), info), info).get());
  // GStreamer's own elements read the last line's chroma from a fourth row.
  for (const int p : {1, 2})
    std::copy_n(&wanted[info.offset[p] + 4], 4, &wanted[info.offset[p] + 12]);
  EXPECT(bytes_of(out.get()) == wanted);
}

TEST(elements, a_short_buffer_is_an_error_with_both_sizes) {
  for (const auto& [element, out] : {std::pair{"ituconvert", "video/x-raw,format=v210"},
                                     {"ituconvert", ""},
                                     {"itusystem", ""}}) {
    for (const bool with_meta : {false, true}) {
      for (const std::size_t size : {0, 921600, 1843199}) {
        Harness harness{element, caps("UYVY", 1280, 720, "framerate=50/1"), out};
        const Owned<GstBuffer> buffer = blank_buffer(size);
        if (with_meta)
          gst_buffer_add_video_meta(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, GST_VIDEO_FORMAT_UYVY,
                                    1280, 720);
        EXPECT_EQ(gst_harness_push(harness.gst_harness(), gst_buffer_ref(buffer.get())),
                  GST_FLOW_ERROR);
        EXPECT_EQ(gst_harness_buffers_received(harness.gst_harness()), 0);
        EXPECT_SAYS(harness.messages(GST_MESSAGE_ERROR), formatted(" {} bytes", size), "1843200");
      }
    }
  }
}

TEST(elements, uyvp_rows_that_overlap_are_an_error) {
  for (const auto& [in, out] : {std::pair{"UYVP", "v210"}, {"v210", "UYVP"}}) {
    Harness harness{"ituconvert", caps(in, 11, 4), formatted("video/x-raw,format={}", out)};
    EXPECT(!harness.push_blank());
    EXPECT_SAYS(harness.messages(GST_MESSAGE_ERROR), "11x4 UYVP", "even width");
  }
}

TEST(elements, widths_that_gstreamer_would_overrun_are_an_error) {
  for (const char* narrow : {"NV12_10LE32", "NV16_10LE32", "NV12_10BE_8L128"}) {
    for (const auto& [in, out] : {std::pair{narrow, "v210"}, {"v210", narrow}}) {
      Harness harness{"ituconvert", caps(in, 51, 4), formatted("video/x-raw,format={}", out)};
      EXPECT(!harness.push_blank());
      EXPECT_SAYS(harness.messages(GST_MESSAGE_ERROR), narrow, "even width");
    }
  }
}

TEST(elements, tiles_must_cover_the_picture_and_lie_in_the_buffer) {
  for (const auto& [across, says] : {std::pair{1, "too few tiles"}, {900, "bytes"}, {2, ""}}) {
    Harness harness{"ituconvert", caps("NV12_32L32", 64, 64), "video/x-raw,format=v210"};
    GstVideoInfo info = harness.input_info();
    const Owned<GstBuffer> buffer = blank_buffer(info.size);
    info.stride[0] = GST_VIDEO_TILE_MAKE_STRIDE(across, 2);
    gst_buffer_add_video_meta_full(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, info.finfo->format, 64,
                                   64, 2, info.offset, info.stride);
    EXPECT_EQ(harness.push(buffer.get()) != nullptr, across == 2);
    if (across != 2) EXPECT_SAYS(harness.messages(GST_MESSAGE_ERROR), says);
  }
}

TEST(elements, a_video_meta_that_contradicts_the_caps_is_an_error) {
  const std::array<void (*)(GstVideoMeta&), 5> faults{
      [](GstVideoMeta& meta) { meta.format = GST_VIDEO_FORMAT_YV12; },
      [](GstVideoMeta& meta) { meta.width = 8; }, [](GstVideoMeta& meta) { meta.stride[1] = 3; },
      [](GstVideoMeta& meta) { meta.stride[0] = -64; },
      [](GstVideoMeta& meta) { meta.offset[2] = G_MAXSIZE; }};
  for (const auto spoil : faults) {
    Harness harness{"ituconvert", caps("I420", 16, 8), "video/x-raw,format=RGB"};
    const Owned<GstBuffer> buffer = strided_buffer(harness.input_info(), 0);
    spoil(*gst_buffer_get_video_meta(buffer.get()));
    EXPECT(!harness.push(buffer.get()));
    EXPECT_SAYS(harness.messages(GST_MESSAGE_ERROR), "16x8 I420");
  }
}

TEST(elements, the_crop_meta_is_applied) {
  Random random{1};
  const Picture whole = noise(format("NV12"), 32, 16, random);
  const GstVideoInfo info = info_of(whole.format, 32, 16);
  const Owned<GstBuffer> buffer = strided_buffer(info, 0);
  store(whole, buffer.get(), info);
  GstVideoCropMeta* crop = gst_buffer_add_video_crop_meta(buffer.get());
  *crop = {crop->meta, 6, 4, 10, 8};
  Harness harness{"ituconvert", caps("NV12", 10, 8), "video/x-raw,format=I420"};
  const Owned<GstBuffer> out = harness.push(buffer.get());
  const Picture got = load(out.get(), harness.output_info());
  EXPECT_EQ(got.components[0].at(9, 7), whole.components[0].at(15, 11));
  EXPECT_EQ(got.components[2].at(0, 0), whole.components[2].at(3, 2));
  EXPECT(gst_buffer_get_video_crop_meta(out.get()) == nullptr);
  crop->x = 5;
  EXPECT(!harness.push(buffer.get()));
  EXPECT_SAYS(harness.messages(GST_MESSAGE_ERROR), "cropped at 5,4");
}

TEST(elements, times_flags_and_metas_survive) {
  Harness harness{"ituconvert", caps("UYVY", 16, 4, "interlace-mode=mixed"),
                  "video/x-raw,format=v210"};
  const Owned<GstBuffer> in = blank_buffer(harness.input_info().size);
  GST_BUFFER_PTS(in.get()) = 7;
  GST_BUFFER_DURATION(in.get()) = 40;
  const unsigned flags =
      GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF | GST_VIDEO_BUFFER_FLAG_RFF;
  GST_BUFFER_FLAG_SET(in.get(), flags);
  const std::array<guint8, 2> pair{0x94, 0x2c};
  gst_buffer_add_video_time_code_meta_full(in.get(), 25, 1, nullptr, GST_VIDEO_TIME_CODE_FLAGS_NONE,
                                           10, 0, 0, 24, 0);
  gst_buffer_add_video_caption_meta(in.get(), GST_VIDEO_CAPTION_TYPE_CEA608_RAW, pair.data(),
                                    pair.size());
  gst_buffer_add_video_afd_meta(in.get(), 0, GST_VIDEO_AFD_SPEC_SMPTE_ST2016_1,
                                GST_VIDEO_AFD_14_9_LETTER_14_9_PILLAR);
  gst_buffer_add_video_bar_meta(in.get(), 0, TRUE, 1, 3);
  gst_buffer_add_video_region_of_interest_meta(in.get(), "face", 1, 1, 2, 2);
  const Owned<GstBuffer> out = harness.push(in.get());
  EXPECT(GST_BUFFER_PTS(out.get()) == 7 && GST_BUFFER_DURATION(out.get()) == 40);
  EXPECT_EQ(GST_BUFFER_FLAGS(out.get()) & flags, flags);
  EXPECT_EQ(gst_buffer_get_video_time_code_meta(out.get())->tc.frames, 24);
  EXPECT_EQ(gst_buffer_get_video_caption_meta(out.get())->data[1], 0x2c);
  EXPECT_EQ(gst_buffer_get_video_afd_meta(out.get())->afd, GST_VIDEO_AFD_14_9_LETTER_14_9_PILLAR);
  EXPECT_EQ(gst_buffer_get_video_bar_meta(out.get())->bar_data2, 3);
  EXPECT_EQ(gst_buffer_get_n_meta(out.get(), GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE), 1);
}

TEST(elements, upstream_is_offered_a_pool_and_any_stride) {
  const std::string in = caps("UYVY", 16, 4);
  Harness harness{"ituconvert", in, "video/x-raw,format=v210"};
  EXPECT(harness.push_blank());
  const Owned<GstCaps> parsed{gst_caps_from_string(in.c_str())};
  const Owned<GstQuery> query{gst_query_new_allocation(parsed.get(), TRUE)};
  EXPECT(gst_pad_peer_query(harness.gst_harness()->srcpad, query.get()));
  EXPECT_EQ(gst_query_get_n_allocation_pools(query.get()), 1);
  EXPECT(gst_query_find_allocation_meta(query.get(), GST_VIDEO_META_API_TYPE, nullptr));
}

}  // namespace
