// Conforms each system to each other one, and checks the caps, the number of frames, the colour
// bars and the order of motion.
#include <cmath>
#include <utility>

#include "engine/standard/systems.hpp"
#include "support/pictures.hpp"
#include "support/stream_harness.hpp"
#include "support/test.hpp"
#include "support/test_pipeline.hpp"

namespace {

using namespace reference;
using itu::kSystems;
using itu::Scan;
using itu::System;
using support::Owned;

// The lower half of each picture is a grey whose code rises with time, so it shows the instant.
constexpr double kCodesPerSecond = 2400;
constexpr double kSeconds = 0.3;

Colour colour_of(const System& system) {
  return {kLimited, system.colorimetry.matrix == itu::Matrix::bt709 ? kMatrix709 : kMatrix601};
}

// Returns the codes of 75% yellow, green or red, for `which` from 0 to 2.
Triple<int> bar(int which, const System& system) {
  const Triple<double> codes = rgb_to_codes<double>(
      {which == 1 ? 0 : 0.75, which == 2 ? 0 : 0.75, 0}, colour_of(system), 10);
  return {static_cast<int>(std::lround(codes[0])), static_cast<int>(std::lround(codes[1])),
          static_cast<int>(std::lround(codes[2]))};
}

// Returns the seconds from the start of a frame to the instant that one of its rows shows.
double delay_of(int row, const System& system) {
  const bool is_first = (row % 2 == 0) == (system.field_order == itu::FieldOrder::top_first);
  return system.scan != Scan::interlaced || is_first ? 0
                                                     : 0.5 / static_cast<double>(system.frame_rate);
}

// A mapped I422_10LE frame. Converting whole frames to a Picture would make this test slow.
class PlanarFrame {
 public:
  PlanarFrame(GstBuffer* buffer, const GstVideoInfo& info, GstMapFlags flags) {
    EXPECT(gst_video_frame_map(&frame_, &info, buffer, flags));
  }
  PlanarFrame(const PlanarFrame&) = delete;
  PlanarFrame& operator=(const PlanarFrame&) = delete;
  ~PlanarFrame() { gst_video_frame_unmap(&frame_); }

  [[nodiscard]] std::span<std::uint16_t> row(int c, int y) const {
    return {static_cast<std::uint16_t*>(frame_.data[c]) + y * frame_.info.stride[c] / 2,
            static_cast<std::size_t>(frame_.info.width / (c == 0 ? 1 : 2))};
  }

 private:
  GstVideoFrame frame_{};
};

void draw(const PlanarFrame& frame, const System& system, double time) {
  for (int c = 0; c < 3; ++c) {
    for (int y = 0; y < system.size.height; ++y) {
      const std::span<std::uint16_t> row = frame.row(c, y);
      const long grey = std::lround(100 + kCodesPerSecond * (time + delay_of(y, system)));
      std::ranges::fill(row, c == 0 ? grey : 512);
      for (int which = 0; which < 3 && y < system.size.height / 2; ++which)
        std::ranges::fill(row.subspan(which * row.size() / 3), bar(which, system).at(c));
    }
  }
}

std::string caps_of(const System& system) {
  support::TestPipeline source{itu::formatted("itutestsrc pattern=black system={}", system.nick)};
  source.pull();
  return itu::take_string(gst_caps_to_string(gst_sample_get_caps(source.sample())));
}

double picture_period(const System& system) {
  return (system.scan == Scan::interlaced ? 0.5 : 1) / static_cast<double>(system.frame_rate);
}

void expect_bars(const PlanarFrame& frame, const System& from, const System& to) {
  for (int which = 0; which < 3; ++which) {
    const Triple<int> in = bar(which, from);
    const Picture wanted =
        convert(support::flat("I422_10LE", 2, 1, in), format("I422_10LE"),
                {{colour_of(from), {}}, {colour_of(to), {}}, RowStructure::progressive, {}});
    for (int c = 0; c < 3; ++c) {
      const std::span<const std::uint16_t> row = frame.row(c, to.size.height / 4);
      EXPECT_EQ(row[(2 * which + 1) * row.size() / 6], wanted.components.at(c).at(0, 0));
    }
  }
}

void expect_conforms(const System& from, const System& to) {
  support::set_context(itu::formatted("{} to {}", from.nick, to.nick));
  support::StreamHarness harness{itu::formatted("ituconform system={}", to.nick), caps_of(from)};
  const auto in_rate = static_cast<double>(from.frame_rate);
  const int count = static_cast<int>(kSeconds * in_rate);
  for (int i = 0; i < count; ++i) {
    const Owned<GstBuffer> buffer = harness.next(support::blank_buffer(harness.input_info().size));
    draw(PlanarFrame{buffer.get(), harness.input_info(), GST_MAP_WRITE}, from, i / in_rate);
    harness.feed(buffer);
  }
  const support::Buffers out = harness.finish();
  const Owned<GstCaps> caps{gst_pad_get_current_caps(harness.gst_harness()->sinkpad)};
  EXPECT(gst_caps_is_equal(caps.get(),
                           Owned<GstCaps>{gst_caps_from_string(caps_of(to).c_str())}.get()));
  const GstVideoInfo info = harness.output_info();
  EXPECT_NEAR(out.size(), count / in_rate * static_cast<double>(to.frame_rate), 1);
  EXPECT(support::has_contiguous_timestamps(out, info.fps_n, info.fps_d));

  double last = -1;
  int pictures = 0;
  for (const Owned<GstBuffer>& buffer : out) {
    const PlanarFrame frame{buffer.get(), info, GST_MAP_READ};
    expect_bars(frame, from, to);
    const int first = to.size.height * 3 / 8 * 2;
    for (const int field : {0, 1}) {
      const int y = first + (to.field_order == itu::FieldOrder::top_first ? field : 1 - field);
      const double shown = (frame.row(0, y)[to.size.width / 2] - 100) / kCodesPerSecond;
      EXPECT_EQ(std::max(shown, last), shown);
      EXPECT_NEAR(shown, buffer->pts / 1e9 + delay_of(y, to),
                  picture_period(from) + picture_period(to));
      pictures += std::exchange(last, shown) != shown ? 1 : 0;
    }
  }
  // The output must show as many distinct instants as the lower of the two picture rates allows.
  EXPECT_NEAR(pictures, count / in_rate / std::max(picture_period(from), picture_period(to)), 1.1);
}

const System& named(std::string_view nick) {
  return *std::ranges::find(kSystems, nick, &System::nick);
}

constexpr std::array<std::array<const char*, 2>, 14> kSample{{{"1080p23.98", "1080i59.94"},
                                                              {"720p50", "576i50"},
                                                              {"576i50", "720p50"},
                                                              {"1080p25", "1080psf25"},
                                                              {"1080psf24", "720p60"},
                                                              {"1035i60", "1080i60"},
                                                              {"1152i50", "576p50"},
                                                              {"483p59.94", "486i59.94"},
                                                              {"480i59.94", "576i50"},
                                                              {"486i59.94", "480i59.94"},
                                                              {"720p30", "483p59.94"},
                                                              {"576p50", "720p29.97"},
                                                              {"480i59.94", "1080p23.98"},
                                                              {"1080p25", "1080i50"}}};

LOOP_TEST(conform, a_sample_of_systems_conform_to_others, kSample.size()) {
  expect_conforms(named(kSample.at(index)[0]), named(kSample.at(index)[1]));
}

// UHD's pictures are too large for every pair, and differ from those of 1080 lines only in size.
LOOP_TEST(slow, every_system_conforms_to_every_other, 28) {
  for (const System& to : std::span{kSystems}.first(28)) expect_conforms(kSystems.at(index), to);
}

}  // namespace
