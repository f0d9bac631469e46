// Tests frequencies, pulse widths and rise times, by measuring them in the samples.
#include <complex>
#include <numbers>

#include "check/testsignal/signals.hpp"

namespace {

using namespace reference;
using namespace support;
using std::numbers::pi;

struct Timing {
  const char* video;  // properties, or caps fields
  double megahertz;   // sampling
  double bandwidth;
  double rise;  // ns
};

const std::array<Timing, 9> kTimings{
    {{"system=1080i50", 74.25, 30, 53.9},
     {"system=1080p23.98", 74.25 / 1.001, 30, 53.9},
     {"system=1080p60", 148.5, 60, 26.9},
     {"system=720p59.94", 74.25 / 1.001, 30, 53.9},
     {"system=1152i50", 72, 30, 50},
     {"system=576p50", 27, 12, 150},
     {"system=483p59.94", 27, 12, 70},
     {"width=720,height=576,framerate=25/1,interlace-mode=interleaved", 13.5, 6, 300},
     {"width=3840,height=2160,framerate=50/1", 594, 240, 6.7}}};

Picture signal_of(const std::string& pattern, const Timing& timing,
                  const std::string& kind = "I422_12LE") {
  const bool is_system = std::string_view{timing.video}.starts_with("system");
  return generate(
      itu::formatted("pattern={} {}", pattern, is_system ? timing.video : ""),
      itu::formatted("format={}{}{}", kind, is_system ? "" : ",", is_system ? "" : timing.video));
}

// Measures a sine around `middle`, in cycles per sample. In a sine of angular frequency w, the two
// neighbours of a sample add up to 2 cos(w) times that sample.
double frequency_at(const std::vector<int>& line, double centre, int reach, double middle) {
  double top = 0;
  double bottom = 0;
  for (auto x = static_cast<int>(centre) - reach; x <= centre + reach; ++x) {
    top += (line.at(x) - middle) * (line.at(x - 1) + line.at(x + 1) - 2 * middle);
    bottom += 2 * (line[x] - middle) * (line[x] - middle);
  }
  return std::acos(top / bottom) / (2 * pi);
}

LOOP_TEST(testsignal, bursts_and_sweeps_have_their_frequencies, kTimings.size()) {
  const Timing& timing = kTimings.at(index);
  const Picture bursts = signal_of("multiburst", timing);
  const Picture sweep = signal_of("sweep", timing);
  for (int c = 0; c < 3; ++c) {
    const int y = bursts.height() * (c == 0 ? 2 : 3) / 5;
    const std::vector<int> line = row_of(bursts, c, y);
    const auto width = static_cast<double>(line.size());
    const double middle = c == 0 ? 2008 : 2048;
    // Chroma has half the frequencies at half the sampling rate.
    for (int i = 1; i <= 6; ++i) {
      const double wanted = i * timing.bandwidth / 6 / timing.megahertz;
      EXPECT_NEAR(frequency_at(line, width * (i + 0.5) / 7, static_cast<int>(width / 30), middle),
                  wanted, wanted * 5e-4);
      if (i < 6)
        EXPECT_NEAR(frequency_at(row_of(sweep, c, y), width * (1.0 / 7 + 0.13 * i), 5, middle),
                    wanted, 0.01);
    }
    EXPECT_NEAR(std::ranges::max(line) - middle, c == 0 ? 0.3 * 3504 : 0.25 * 3584, 0.5);
    EXPECT(crossings(row_of(bursts, c, bursts.height() - y), middle + 0.5).empty());
  }
}

// Interpolates the line around `centre` as a reconstruction filter would, at 16 points per sample.
std::vector<int> reconstructed(const std::vector<int>& line, int centre) {
  std::vector<int> fine;
  for (int i = -160; i <= 160; ++i) {
    double sum = 0;
    for (int k = -30; k <= 30; ++k) {
      const double t = pi * (i / 16.0 - k);
      const double window = std::abs(t) < 20 * pi ? std::pow(std::cos(t / 40), 2) : 0;
      sum += line.at(centre + k) * (t == 0 ? 1 : std::sin(t) / t * window);
    }
    fine.push_back(static_cast<int>(std::lround(sum)));
  }
  return fine;
}

LOOP_TEST(testsignal, the_pulse_is_two_t_wide_and_as_high_as_the_bar, kTimings.size()) {
  const Timing& timing = kTimings.at(index);
  const std::vector<int> line = row_of(signal_of("pulse-and-bar", timing), 0, 100);
  const auto quarter = static_cast<int>(line.size() / 4);
  EXPECT_EQ((std::array{line[quarter], line[3 * quarter], line[0]}), {3760, 3760, 256});
  const std::vector<double> halves = crossings(reconstructed(line, quarter), 2008);
  EXPECT_EQ(halves.size(), 2);
  const double two_t = 1000 / timing.bandwidth;
  EXPECT_NEAR((halves[1] - halves[0]) / 16 / timing.megahertz * 1000, two_t, 0.02 * two_t);
}

LOOP_TEST(testsignal, edges_have_the_rise_time_and_do_not_ring, kTimings.size()) {
  const Timing& timing = kTimings.at(index);
  const Picture picture = signal_of("bars100", timing, "Y444_12LE");
  const int bar = picture.width() / 8;
  for (int c = 0; c < 3; ++c) {
    const std::vector<int> line = row_of(picture, c, 7);
    const int edge = 4 * bar;  // green to magenta
    const double from = line[edge - bar / 2];
    const double to = line[edge + bar / 2];
    const std::vector<int> fine = reconstructed(line, edge);
    const auto at = [&](double share) {
      return crossings(fine, from + share * (to - from)).at(0) / 16 - 10;
    };
    EXPECT_NEAR((at(0.9) - at(0.1)) / timing.megahertz * 1000, timing.rise, 0.03 * timing.rise);
    EXPECT_NEAR(at(0.5), -0.5, 0.01);
    const auto stretch = std::span{line}.subspan(edge - bar / 2, bar);
    EXPECT(std::ranges::is_sorted(stretch) || std::ranges::is_sorted(stretch, std::greater{}));
  }
}

TEST(testsignal, chroma_is_taken_where_its_samples_lie) {
  for (const auto& [site, place] : {std::pair{"mpeg2", 0.0}, {"jpeg", 0.5}}) {
    const Picture picture =
        generate("pattern=bars100", itu::formatted("format=I420_12LE,chroma-site={}", site));
    const std::vector<int> line = row_of(picture, 1, 0);
    const auto edge = std::span{line}.subspan(470, 20);
    EXPECT_NEAR(2 * (470 + crossings(edge, (edge.front() + edge.back()) / 2.0).at(0)) + place,
                959.5, 0.06);
  }
}

TEST(testsignal, a_chroma_delay_moves_the_bowties_null_to_its_marker) {
  const Picture picture = generate("pattern=bowtie", "format=Y444_16LE");
  const std::vector<int> luma = row_of(picture, 0, 100);
  const std::vector<int> chroma = row_of(picture, 1, 100);
  const std::vector<double> ticks = crossings(row_of(picture, 0, 870), 32128);
  EXPECT_EQ(ticks.size(), 18);  // -40 to +40 ns
  const double spacing = (ticks[17] - ticks[1]) / 8;
  EXPECT_NEAR((ticks[8] + ticks[9]) / 2, 960, 0.01);
  for (const int delay : {0, 1, -2}) {
    const auto power = [&](int centre) {
      double sum = 0;
      for (int x = centre - 15; x <= centre + 15; ++x) {
        sum += std::pow((luma[x] - 32128) / 219.0 - (chroma[x - delay] - 32768) / 224.0, 2);
      }
      return sum;
    };
    int null = 20;
    for (int x = 20; x < 1900; ++x) null = power(x) < power(null) ? x : null;
    EXPECT_NEAR((null - 960) / spacing * 10, delay * 1000 / 74.25, 0.5);
  }
}

TEST(testsignal, the_zone_plate_is_round_and_reaches_nyquist_at_the_sides) {
  for (const auto& [system, aspect, fields] :
       {std::tuple{"1080i50", 1.0, 2}, {"576p50", 16.0 / 11, 1}}) {
    TestPipeline playback{
        source(itu::formatted("pattern=zone-plate zone-plate-speed=1.25 system={}", system),
               "format=v210")};
    for (int frame = 0; frame < 3; ++frame) {
      const Picture picture = playback.picture();
      const int width = picture.width();
      for (int y = 0; y < picture.height(); y += 7) {
        const double seconds = (frame * fields + y % fields) / 50.0;
        for (int x = 0; x < width; ++x) {
          const double square = std::norm(
              std::complex<double>(x - width / 2.0, (y - picture.height() / 2.0) / aspect));
          const double level = 502 + 438 * std::cos(pi * square / width - 2 * pi * 1.25 * seconds);
          EXPECT_NEAR(picture.components[0].at(x, y), level, 0.500001);
        }
      }
    }
  }
}

}  // namespace
