// Tests motion=blend and motion=compensate against scenes that can be drawn at any instant.
#include <functional>

#include "support/film.hpp"
#include "support/test.hpp"

namespace motion_test {
namespace {

using namespace support;
using reference::Picture;

// A scene gives the level of a component, from 0 to 1, at a place in luma pixels and a time in
// seconds.
using Scene = std::function<double(int c, double x, double y, double time)>;

// This has detail of several sizes, and does not repeat. Each seed gives another.
double texture(int seed, int c, double x, double y) {
  const auto wave = [](double turns) {
    const double t = 2 * (turns - std::floor(turns)) - 1;
    return 4 * t * (1 - std::abs(t));
  };
  const double turn = 0.013 * (seed + c);
  return 0.5 + (c == 0 ? 1 : 0.4) *
                   (0.14 * wave(x / 97 + y * (0.004 + turn) + 0.3 * wave(y / 71 + seed * 0.37)) +
                    0.1 * wave(y / 41 - x * (0.011 + turn) + 0.4 * wave(x / 113)) +
                    0.07 * wave(x / 19 + y / 53 + 0.7 * wave((x + y) / 151 + seed * 0.21)));
}

double pan(int c, double x, double y, double time) {
  return texture(0, c, x + 333 * time, y + 71 * time);
}

// `period` is the time between the rows of the two fields.
Picture drawn(const Scene& scene, double time, std::string_view name = "Y42B", double period = 0,
              int height = 576) {
  Picture picture{reference::format(name), 720, height};
  for (int c = 0; c < 4; ++c) {
    auto& plane = picture.components.at(c);
    const int across = plane.width > 0 ? 720 / plane.width : 1;
    const int down = plane.height > 0 ? height / plane.height : 1;
    for (int y = 0; y < plane.height; ++y) {
      for (int x = 0; x < plane.width; ++x)
        plane.at(x, y) = static_cast<int>(scene(c, x * across, y * down, time + y % 2 * period) *
                                          (1 << picture.format.depth));
    }
  }
  return picture;
}

Pictures filmed(const Scene& scene, int frames, double rate, std::string_view name = "Y42B",
                bool is_interlaced = false) {
  Pictures pictures;
  for (int i = 0; i < frames; ++i)
    pictures.push_back(drawn(scene, i / rate, name, is_interlaced ? 0.5 / rate : 0));
  return pictures;
}

// No pixel is converted or scaled, so only the motion is tested.
Pictures converted(const std::string& properties, const Pictures& pictures,
                   const std::string& timing) {
  const reference::Format& format = pictures[0].format;
  const std::string colour = format.model() == reference::Model::rgb
                                 ? "colorimetry=2:1:16:3"
                                 : "colorimetry=2:4:16:3,chroma-site=mpeg2";
  StreamHarness harness{"ituconform " + properties,
                        caps(format.name, 720, 576, timing + "," + colour),
                        formatted("video/x-raw,format={},{}", format.name, colour)};
  return harness.run(pictures);
}

// Returns the root mean square of the error in luma, in 8-bit codes, away from the edges.
double error_of(const Picture& got, const Picture& wanted) {
  double sum = 0;
  for (int y = 16; y < 560; ++y) {
    for (int x = 32; x < 688; ++x)
      sum += std::pow(got.components[0].at(x, y) - wanted.components[0].at(x, y), 2);
  }
  return std::sqrt(sum / (544 * 656)) * 256 / (1 << got.format.depth);
}

constexpr const char* kInterlaced = ",interlace-mode=interleaved,field-order=top-field-first";

TEST(motion, a_blend_has_the_nearest_code_to_the_exact_mix) {
  Random random{1};
  const Pictures in{noise(reference::format("v210"), 720, 576, random),
                    noise(reference::format("v210"), 720, 576, random)};
  const Pictures out = converted("system=576p50 motion=blend", in, "framerate=25/2");
  EXPECT_EQ(out.size(), 8);
  for (int i = 0; i < 8; ++i) {
    const int later = std::min(i, 4);
    for (int c = 0; c < 3; ++c) {
      for (std::size_t n = 0; n < in[0].components.at(c).values.size(); n += 7) {
        EXPECT_EQ(out[i].components.at(c).values[n],
                  (in[0].components.at(c).values[n] * (4 - later) +
                   in[1].components.at(c).values[n] * later + 2) /
                      4);
      }
    }
  }
}

constexpr std::array kFormats{"I422_10LE", "Y42B",     "I420", "v210",     "NV12",
                              "Y444_16LE", "GBR_12LE", "AYUV", "I420_12LE"};

LOOP_TEST(motion, a_pan_is_rebuilt_at_each_instant_and_at_the_streams_depth, kFormats.size()) {
  const char* format = kFormats.at(index);
  set_context(format);
  const Pictures in = filmed(pan, 3, 20, format);
  const Pictures out = converted("system=576p50 motion=compensate", in, "framerate=20/1");
  EXPECT_PICTURE(out.at(0), in[0], 0);
  EXPECT_PICTURE(out.at(5), in[2], 0);
  for (const int frame : {1, 4}) {
    const Picture truth = drawn(pan, frame / 50.0, format);
    EXPECT_NEAR(error_of(out[frame], truth), 0, truth.format.depth > 8 ? 0.3 : 0.55);
    const auto& [got, wanted] = std::tie(out[frame].components[2], truth.components[2]);
    EXPECT_NEAR(got.at(150, 101), wanted.at(150, 101), (1 << truth.format.depth) / 128.0);
  }
}

// The logo is thin stripes and a block, with a gradient. In places it has the luma of the
// background.
bool is_logo(double x, double y) {
  return x >= 200 && x < 420 && y >= 100 && y < 140 &&
         (x >= 380 || static_cast<int>(x) % 10 < 2 || static_cast<int>(y) % 16 < 2);
}

LOOP_TEST(motion, a_logo_over_a_pan_stays_bit_exact, 4) {
  const char* format = std::array{"I422_10LE", "I420", "Y444_16LE", "UYVY"}.at(index);
  const Scene scene = [](int c, double x, double y, double time) {
    return is_logo(x, y) ? (c == 0 ? 0.3 + x / 900 : 0.2 + 0.3 * c) : pan(c, x, y, time);
  };
  const Pictures in = filmed(scene, 3, 20, format);
  const Pictures out = converted("system=576p50 motion=compensate", in, "framerate=20/1");
  for (int frame = 1; frame < 5; ++frame) {
    for (int c = 0; c < 3; ++c) {
      const auto& plane = in[0].components.at(c);
      for (int y = 0; y < plane.height / 2; ++y) {
        for (int x = 0; x < plane.width; ++x) {
          if (is_logo(x * 720.0 / plane.width, y * 576.0 / plane.height) &&
              out[frame].components.at(c).at(x, y) != plane.at(x, y))
            fail(__FILE__, __LINE__,
                 formatted("{}: frame {}, component {}, at {},{}", format, frame, c, x, y));
        }
      }
    }
  }
  const Picture truth = drawn(scene, 0.02, format);
  EXPECT_NEAR(
      error_of(out[1], truth), 0,
      error_of(converted("system=576p50 motion=blend", in, "framerate=20/1").at(1), truth) / 4);
}

LOOP_TEST(motion, bars_and_lines_stay_bit_exact, 2) {
  const auto is_fixed = [](double x, double y) { return y < 71 || y >= 505 || x < 40 || x >= 684; };
  const auto is_line = [&](double x, double y) {
    return index == 0 && y == 300 && x > 100 && x < 600;
  };
  const Scene scene = [&](int c, double x, double y, double time) {
    if (is_fixed(x, y) || is_line(x, y)) return is_fixed(x, y) ? 0.0625 : 0.875;
    return texture(0, c, x + (index == 0 ? 83 * time : 0), y + (index == 1 ? 500 * time : 0));
  };
  const Pictures in = filmed(scene, 3, 25);
  const Pictures out = converted("system=576p50 motion=compensate", in, "framerate=25/1");
  int wrong = 0;
  for (const int frame : {1, 3}) {
    for (int y = 0; y < 576; ++y) {
      for (int x = 0; x < 720; ++x)
        wrong += (is_fixed(x, y) || is_line(x, y)) &&
                         out.at(frame).components[0].at(x, y) != in[0].components[0].at(x, y)
                     ? 1
                     : 0;
    }
  }
  EXPECT_EQ(wrong, 0);
}

// In the gap between two strokes, both ends of the movement are in those strokes.
LOOP_TEST(motion, the_strokes_of_a_logo_stay_out_of_its_gaps, 2) {
  const bool is_interlaced = index == 1;
  const auto is_stroke = [](int x, int y) {
    return y >= 124 && y < 180 && x > 200 && x < 400 && x % 64 < 36 && x % 64 % 24 < 12;
  };
  const Scene scene = [&](int c, double x, double y, double time) {
    return c == 0 && is_stroke(static_cast<int>(x), static_cast<int>(y))
               ? 0.98
               : 0.8 * texture(0, c, x + 700 * time, 3 * y);
  };
  const Pictures out =
      converted("system=576p50 motion=compensate", filmed(scene, 3, 25, "Y42B", is_interlaced),
                formatted("framerate=25/1{}", is_interlaced ? kInterlaced : ""));
  int bright = 0;
  for (int y = 110; y < 190; ++y) {
    for (int x = 180; x < 420; ++x)
      bright += x % 64 > 13 && x % 64 < 22 && out.at(3).components[0].at(x, y) > 230 ? 1 : 0;
  }
  EXPECT_EQ(bright, 0);
}

TEST(motion, one_title_card_is_not_mixed_with_the_next) {
  const Scene scene = [](int c, double x, double y, double time) {
    const auto stroke = static_cast<unsigned>(x / 5) * 2654435761U +
                        static_cast<unsigned>(y / 7) * 40503U * (time < 0.07 ? 1 : 7919);
    return c > 0                                                                    ? 0.5
           : x > 200 && x < 500 && y > 240 && y < 330 && stroke * stroke >> 30 == 0 ? 0.9
                                                                                    : 0.0625;
  };
  const Pictures in = filmed(scene, 4, 25);
  EXPECT_PICTURE(converted("system=576p50 motion=compensate", in, "framerate=25/1").at(3), in[1],
                 0);
}

TEST(motion, a_ticker_keeps_its_thin_strokes) {
  const Scene scene = [](int c, double x, double y, double time) {
    if (y < 400 || y >= 464) return texture(0, c, x, y);
    const auto column = static_cast<unsigned>(std::lround(x + 200 * time));
    const bool is_stroke =
        y >= 416 && y < 448 &&
        (column / 2 * 2654435761U + static_cast<unsigned>(y) / 8 * 40503U) % 1000 < 220;
    return c == 0 && is_stroke ? 0.9 : c == 0 ? 0.1 : 0.5;
  };
  const Pictures out =
      converted("system=576p50 motion=compensate", filmed(scene, 2, 25), "framerate=25/1");
  EXPECT_NEAR(error_of(out.at(1), drawn(scene, 0.02)), 0, 0.1);
}

TEST(motion, an_object_covers_and_uncovers_its_background) {
  const Scene scene = [](int c, double x, double y, double time) {
    const double inside = x - 200 - 400 * time;
    return inside >= 0 && inside < 150 && y >= 200 && y < 360
               ? texture(5, c, 2 * inside, 2 * y) - 0.15
               : texture(0, c, x + 50 * time, y) + 0.1;
  };
  const Pictures in = filmed(scene, 2, 25);
  const Picture truth = drawn(scene, 0.02);
  const double blended =
      error_of(converted("system=576p50 motion=blend", in, "framerate=25/1").at(1), truth);
  EXPECT_NEAR(
      error_of(converted("system=576p50 motion=compensate", in, "framerate=25/1").at(1), truth), 0,
      blended / 4);
}

TEST(motion, nothing_is_mixed_across_a_cut_or_a_flash) {
  const Scene scene = [](int c, double x, double y, double time) {
    if (is_logo(x, y) || y < 60) return 0.0625;
    const double flash = c == 0 && time > 0.09 && time < 0.11 ? 0.15 : 0;
    return time < 0.19 ? pan(c, x, y, time) + flash : texture(9, c, y, x);
  };
  const Pictures in = filmed(scene, 5, 20);
  const Pictures out = converted("system=576p50 motion=compensate", in, "framerate=20/1");
  EXPECT_EQ(film::frame_indices(out, in), {0, -1, -1, 1, 2, 2, 2, 3, 3, 4, 4, 4, 4});
}

TEST(motion, each_field_is_made_at_its_own_instant) {
  const Pictures out =
      converted("system=576i50 motion=compensate", filmed(pan, 4, 30, "Y42B", true),
                formatted("framerate=30/1{}", kInterlaced));
  EXPECT_EQ(out.size(), 4);
  for (const int frame : {1, 2})
    EXPECT_NEAR(error_of(out[frame], drawn(pan, frame / 25.0, "Y42B", 0.02)), 0, 0.8);
}

LOOP_TEST(motion, the_deinterlacer_rebuilds_a_ticker_and_a_roll_exactly, 4) {
  const char* format = std::array{"I422_10LE", "v210", "Y42B", "UYVY"}.at(index);
  // Each row differs from the next, so a field alone does not give the missing ones.
  const Scene scene = [](int c, double x, double y, double time) {
    const double across = x + (x < 352 ? 0 : 300 * time);
    const double down = y + (x < 352 ? 100 * time : 0);
    const long row = std::lround(down);
    return is_logo(x - 200, y)
               ? 0.8 - 0.1 * (static_cast<int>(y) % 3)
               : texture(0, c, 2 * std::round(across), 2.0 * static_cast<double>(row)) +
                     0.01 * static_cast<double>(row * row % 7);
  };
  const Pictures out = converted("system=576p50", filmed(scene, 3, 25, format, true),
                                 formatted("framerate=25/1{}", kInterlaced));
  for (int frame = 0; frame < 6; ++frame) {
    const Picture truth = drawn(scene, frame / 50.0, format);
    for (int c = 0; c < 3; ++c) {
      const int step = c == 0 ? 1 : 2;
      int wrong = 0;
      for (int y = 96; y < 544; ++y) {
        for (int x = 32; x < 672; x += 2) {
          const bool is_right = out.at(frame).components.at(c).at(x / step, y) ==
                                truth.components.at(c).at(x / step, y);
          EXPECT(is_right || !is_logo(x - 200, y));
          wrong += y >= 192 && (x < 300 || x >= 400) && !is_right ? 1 : 0;
        }
      }
      // This is 2 % of the missing samples. A smooth block may not show its movement.
      EXPECT_NEAR(wrong, 0, 950);
    }
  }
}

LOOP_TEST(motion, the_true_frames_of_film_are_interpolated, 3) {
  const double film_rate = index == 1 ? 30 : 24;
  const Pictures frames = filmed(pan, 8, film_rate);
  const std::vector<film::FieldSources> pairs =
      film::cadence_from_letters(index == 1 ? "AA BB CC DD" : "AA BB BC CD DD", 8);
  Pictures video = index == 2 ? Pictures{} : film::telecine(frames, pairs);
  for (std::size_t field = 0; index == 2 && field < 2 * pairs.size(); ++field)
    video.push_back(frames[pairs[field / 2][field % 2]]);
  const std::string properties = "system=576p50 motion=compensate";
  const Pictures wanted = converted(properties, frames, formatted("framerate={}/1", film_rate));
  const Pictures got =
      converted(properties, video,
                index == 2 ? "framerate=60/1" : formatted("framerate=30/1{}", kInterlaced));
  EXPECT_EQ(got.size(), wanted.size());
  for (std::size_t i = 0; i < got.size(); ++i) EXPECT_PICTURE(got[i], wanted[i], 0);
}

LOOP_TEST(motion, every_back_end_and_thread_count_gives_the_same_bits, 2) {
  const Scene scene = [](int c, double x, double y, double time) {
    return is_logo(x, y)              ? 0.8
           : x + y < 600 + 300 * time ? texture(3, c, x - 250 * time, y)
                                      : pan(c, x, y, time);
  };
  const bool is_interlaced = index == 1;
  const Pictures in = filmed(scene, 3, 25, "I422_10LE", is_interlaced);
  const auto made = [&](int threads) {
    return converted(formatted("system=576p50 motion=compensate n-threads={}", threads), in,
                     formatted("framerate=24/1{}", is_interlaced ? kInterlaced : ""))
        .at(1);
  };
  const Picture wanted = made(1);
  EXPECT_PICTURE(made(5), wanted, 0);
  for (const char* backend : {"orc", "scalar"}) {
    g_setenv("GST_ITU_BACKEND", backend, TRUE);
    EXPECT_PICTURE(made(2), wanted, 0);
  }
}

LOOP_TEST(motion, any_size_keeps_the_times_and_a_still_picture, 24) {
  Random random(index);
  const reference::Format& format = random.pick(reference::formats());
  const int width = usable_width(format, format, random.pick(std::array{1, 2, 15, 17, 33, 130}));
  const int height = random.pick(std::array{1, 2, 9, 16, 47});
  const std::string timing =
      formatted("framerate={}{}", random.pick(std::array{"24000/1001", "60/1", "30000/1001"}),
                random.coin() ? kInterlaced : "");
  set_context(formatted("{} {}x{} {}", format.name, width, height, timing));
  const Picture noisy = noise(format, width, height, random);
  Pictures in(7, noisy);
  in.push_back(noise(format, width, height, random));
  const auto run = [&](const char* mode) {
    StreamHarness harness{formatted("ituconform system=576p50 aspect-mode=stretch motion={}", mode),
                          caps(format.name, width, height, timing), "video/x-raw,format=Y42B"};
    harness.feed(in);
    return harness.finish();
  };
  const Buffers repeated = run("repeat");
  const Buffers made = run(index % 4 == 0 ? "blend" : "compensate");
  EXPECT(made.size() == repeated.size() && has_contiguous_timestamps(made, 50, 1));
  if (timing.find("interl") == std::string::npos)
    EXPECT(bytes_of(made[1].get()) == bytes_of(repeated[0].get()));
}

}  // namespace
}  // namespace motion_test
