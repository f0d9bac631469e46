// Tests the ident and the burnt-in timecode.
#include <set>

#include "check/testsignal/signals.hpp"

namespace {

using namespace reference;
using namespace support;

constexpr const char* kSmall = "format=Y444_10LE,width=320,height=180";

std::string quoted(const std::string& text) {
  std::string result = "text=\"";
  for (const char c : text) (result += c == '"' || c == '\\' ? "\\" : "") += c;
  return result + "\"";
}

std::vector<int> luma_with(const std::string& text) {
  return generate("pattern=white " + quoted(text), kSmall).components[0].values;
}

TEST(testsignal, each_character_has_a_glyph_of_its_own) {
  std::set<std::vector<int>> seen{luma_with(""), luma_with("é")};
  for (char c = ' '; c <= '~'; ++c) EXPECT(seen.insert(luma_with({'[', c, ']'})).second);
  EXPECT(seen.insert(luma_with("[é]")).second);
  EXPECT(luma_with("<b>A</b>") != luma_with("A"));
  EXPECT(luma_with("&amp;%s%n") != luma_with("&"));
}

struct DrawnText {
  std::vector<int> luma;
  std::vector<std::string> warnings;
};

DrawnText drawn(const char* text) {
  TestPipeline playback{source("pattern=white", kSmall)};
  g_object_set(playback.element("source").get(), "text", text, nullptr);
  for (int i = 0; i < 4; ++i) playback.pull();
  return {playback.picture().components[0].values, playback.messages(GST_MESSAGE_WARNING)};
}

#ifdef HAVE_PANGO
TEST(testsignal, other_scripts_have_glyphs_of_their_own_and_are_not_markup) {
  std::set<std::vector<int>> seen;
  for (const char* text : {"é", "è", "Æði", "Ж", "Ω", "<b>é</b>", "é&amp;", "é&", "\xff\xc3"}) {
    set_context(text);
    const DrawnText result = drawn(text);
    EXPECT(seen.insert(result.luma).second);
    EXPECT(result.warnings.empty());
  }
  EXPECT(drawn("\xff\xc3").luma == drawn("\uFFFD\uFFFD").luma);
  EXPECT_SAYS(drawn("\U0010FFF0").warnings, "drawn as boxes");
}
#else
TEST(testsignal, other_scripts_and_bytes_that_are_not_utf8_are_boxes) {
  EXPECT(drawn("\xff\xc3").luma == drawn("é日").luma);
  EXPECT_SAYS(drawn("é").warnings, "drawn as boxes");
}
#endif

TEST(testsignal, text_is_in_legal_levels_and_leaves_the_rest_alone) {
  const Picture plain = generate("pattern=bars100");
  const Picture with_text =
      generate("pattern=bars100 burn-timecode=true " + quoted("Studio 2\nLondon"));
  const Difference changed = difference(with_text, plain);
  EXPECT(changed.differing > 50000 && changed.differing < changed.samples / 10);
  for (int c = 0; c < 3; ++c) {
    const auto [least, most] = std::ranges::minmax(with_text.components[c].values);
    EXPECT_EQ((std::array{least, most}), {64, c == 0 ? 940 : 960});
  }
}

TEST(testsignal, long_text_is_shrunk_and_wrapped_up_to_a_limit) {
  TestPipeline fits{source("pattern=white " + quoted(std::string(1000, 'W')), "")};
  const Picture picture = fits.picture();
  EXPECT(fits.messages(GST_MESSAGE_WARNING).empty());
  for (int y = 0; y < 1080; ++y)
    EXPECT(codes_at(picture, 80, y)[0] == 940 && codes_at(picture, 1840, y)[0] == 940);
  TestPipeline cut{source(quoted(std::string(1000, 'W')), kSmall)};
  EXPECT(cut.pull());
  EXPECT_SAYS(cut.messages(GST_MESSAGE_WARNING), "cut off");
  TestPipeline refused{source(quoted(std::string(1001, 'W')), "")};
  EXPECT(!refused.pull());
  EXPECT(refused.messages(GST_MESSAGE_ERROR).at(0).find("1000 characters") != std::string::npos);
}

TEST(testsignal, the_burnt_timecode_is_that_of_the_buffer) {
  const std::string fields = itu::formatted("{},framerate=30000/1001", kSmall);
  TestPipeline playback{
      source("pattern=white burn-timecode=true timecode-start=00:00:59:29", fields)};
  const auto text_samples = [](const std::vector<int>& luma) {
    const auto dark = [](int code) { return code != 940; };
    return std::vector<int>{std::ranges::find_if(luma, dark),
                            std::find_if(luma.rbegin(), luma.rend(), dark).base()};
  };
  for (const char* label : {"00:00:59;29", "00:01:00;02"}) {
    EXPECT(text_samples(playback.picture().components[0].values) == text_samples(luma_with(label)));
  }
}

}  // namespace
