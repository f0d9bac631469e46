// Tests that neither threads nor conversion in place change any bit of the output.
#include <filesystem>
#include <fstream>
#include <thread>

#include "support/conversions.hpp"

namespace {

using namespace reference;
using namespace support;

// Newer versions of GLib have one more thread, which starts the others. It is not counted.
long thread_count() {
  long count = 0;
  for (const auto& task : std::filesystem::directory_iterator{"/proc/self/task"}) {
    std::string name;
    std::ifstream{task.path() / "comm"} >> name;
    count += name == "pool-spawner" ? 0 : 1;
  }
  return count;
}

LOOP_TEST(elements, any_number_of_threads_gives_the_same_bits, 6) {
  const std::array names{"I420", "NV12", "P010_10LE", "v210", "BGRx", "Y444_16LE", "I422_10LE"};
  const std::array options{"", "dither=bayer", "chroma-filter=halfband", "primaries-mode=display"};
  Random random{static_cast<unsigned>(index)};
  for (int round = 0; round < 12; ++round) {
    const Format& in = format(random.pick(names));
    const Format& out = format(random.pick(names));
    ConversionSpec spec{random_colour_spec(in, random),
                        random_colour_spec(out, random),
                        random.coin() ? RowStructure::interleaved : RowStructure::progressive,
                        {}};
    spec.in.colour.primaries = 3;
    const Picture picture = noise(in, random.between(1, 300), random.between(1, 300), random);
    const std::string option = random.pick(options);
    const Picture alone = convert(picture, out.name, spec, option);
    for (const int threads : {0, 2, 7, 100000}) {
      EXPECT_PICTURE(
          convert(picture, out.name, spec, formatted("{} n-threads={}", option, threads)), alone,
          0);
    }
  }
}

TEST(elements, threads_persist_between_frames_and_follow_n_threads) {
  Random random{1};
  const Picture picture = noise(format("I420"), 64, 480, random);
  Harness harness{"ituconvert", caps("I420", 64, 480), "video/x-raw,format=v210"};
  const Picture alone = harness.convert(picture);
  // ThreadSanitizer starts a thread of its own with our first, so we count from inside a thread.
  long at_start = 0;
  std::thread{[&] { at_start = thread_count() - 1; }}.join();
  harness.set("n-threads", "5");
  EXPECT_PICTURE(harness.convert(picture), alone, 0);
  for (int wait = 0; wait < 1000 && thread_count() - at_start > 4; ++wait) g_usleep(10'000);
  for (int frame = 0; frame < 200; ++frame) {
    EXPECT_PICTURE(harness.convert(picture), alone, 0);
    EXPECT_EQ(thread_count() - at_start, 4);
  }
  for (const char* threads : {"2", "1", "9", "0"}) {
    harness.set("n-threads", threads);
    EXPECT_PICTURE(harness.convert(picture), alone, 0);
  }
}

// Pushes our reference to the buffer, and returns true if the same buffer comes out.
bool is_reused(Harness& harness, Owned<GstBuffer> buffer, const Picture& wanted) {
  const GstBuffer* address = buffer.get();
  // The quark tells this buffer from a new one at the same address.
  const GQuark mark = g_quark_from_static_string("given-away");
  gst_mini_object_set_qdata(GST_MINI_OBJECT(buffer.get()), mark, &harness, nullptr);
  const Owned<GstBuffer> out{gst_harness_push_and_pull(harness.gst_harness(), buffer.release())};
  EXPECT_PICTURE(load(out.get(), harness.output_info()), wanted, 0);
  return out.get() == address &&
         gst_mini_object_get_qdata(GST_MINI_OBJECT(out.get()), mark) != nullptr;
}

LOOP_TEST(elements, an_unshared_buffer_is_converted_in_place, kFormatCount) {
  const Format& kind = formats()[index];
  Random random{static_cast<unsigned>(index)};
  for (int round = 0; round < 8; ++round) {
    ConversionSpec spec{random_colour_spec(kind, random), random_colour_spec(kind, random), {}, {}};
    spec.in.site = spec.out.site = {};
    if (round % 2 == 0) spec.out.colour.range = spec.in.colour.range;
    if (round == 7) spec.in.colour.primaries = 7;
    const Picture picture =
        noise(kind, usable_width(kind, kind, random.between(1, 200)), 24, random);
    const Picture wanted = convert(picture, kind.name, spec);
    Harness harness{"ituconvert n-threads=2",
                    caps(kind.name, picture.width(), 24, colour_fields(spec.in)),
                    caps(kind.name, picture.width(), 24, colour_fields(spec.out))};
    const bool mixes_rows =
        kind.down == 2 && (spec.in.colour.matrix != spec.out.colour.matrix || round == 7);
    EXPECT_EQ(is_reused(harness, to_buffer(picture, harness.input_info()), wanted), !mixes_rows);
  }
}

TEST(elements, a_shared_buffer_or_one_of_a_bounded_pool_is_not_overwritten) {
  const Picture picture = flat("UYVY", 8, 2, {112, 72, 58});
  const Picture wanted = flat("UYVY", 8, 2, {133, 63, 52});
  const std::string in = caps("UYVY", 8, 2, "colorimetry=bt601");
  Harness harness{"ituconvert out-matrix=bt709", in};
  const Owned<GstBuffer> kept = to_buffer(picture, harness.input_info());
  EXPECT(!is_reused(harness, itu::share(kept.get()), wanted));
  EXPECT(!is_reused(harness, Owned<GstBuffer>{gst_buffer_copy(kept.get())}, wanted));
  EXPECT_PICTURE(load(kept.get(), harness.input_info()), picture, 0);

  for (const guint most : {0, 4}) {
    const Owned<GstBufferPool> pool{gst_buffer_pool_new()};
    GstStructure* config = gst_buffer_pool_get_config(pool.get());
    gst_buffer_pool_config_set_params(config, nullptr, harness.input_info().size, 0, most);
    EXPECT(gst_buffer_pool_set_config(pool.get(), config) &&
           gst_buffer_pool_set_active(pool.get(), TRUE));
    GstBuffer* pooled = nullptr;
    gst_buffer_pool_acquire_buffer(pool.get(), &pooled, nullptr);
    store(picture, pooled, harness.input_info());
    EXPECT_EQ(is_reused(harness, Owned<GstBuffer>{pooled}, wanted), most == 0);
    gst_buffer_pool_set_active(pool.get(), FALSE);
  }
}

}  // namespace
