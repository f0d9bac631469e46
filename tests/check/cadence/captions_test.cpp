// Sends numbered caption bytes through every change of frame rate, and checks what comes out.
#include <numeric>

#include "check/cadence/expect.hpp"

namespace {

using namespace film;
using CaptionBytes = std::vector<std::uint8_t>;

// The first element has the bytes of CEA-608's field 1, and the second has CEA-708's packets.
using Services = std::array<CaptionBytes, 2>;

CaptionBytes captions_for(GstVideoCaptionType type, int frame, Services& sent) {
  const auto pair = [&](int service, int first, int second) {
    CaptionBytes bytes{static_cast<std::uint8_t>(first), static_cast<std::uint8_t>(second)};
    sent.at(service).insert(sent.at(service).end(), bytes.begin(), bytes.end());
    return bytes;
  };
  CaptionBytes old = pair(0, 0x20 + frame, 0x21);
  if (type == GST_VIDEO_CAPTION_TYPE_CEA608_RAW) return old;
  if (type == GST_VIDEO_CAPTION_TYPE_CEA608_S334_1A) return {0x8c, old[0], old[1]};
  const CaptionBytes head = pair(1, (frame & 3) << 6 | 2, 0x22);
  const CaptionBytes rest = pair(1, frame, 0x41);
  CaptionBytes data{0xfc, old[0],  old[1],  0xff, head[0], head[1],
                    0xfe, rest[0], rest[1], 0xfa, 0,       0};
  if (type == GST_VIDEO_CAPTION_TYPE_CEA708_RAW) return data;
  data.insert(data.begin(), {0x96, 0x69, 25, 0x1f, 0x43, 0, 0, 0x72, 0xe4});
  data.insert(data.end(), {0x74, 0, 0});
  data.push_back(-std::accumulate(data.begin(), data.end(), 0));
  return data;
}

// Checks the header and footer of a caption distribution packet (CDP), and returns its cc_data.
std::span<const std::uint8_t> cdp_payload(std::span<const std::uint8_t> cdp, int rate_code,
                                          int count) {
  constexpr std::array kTriplets{0, 25, 25, 24, 20, 20, 12, 10, 10};
  EXPECT(cdp[0] == 0x96 && cdp[1] == 0x69 && cdp[2] == cdp.size() && cdp[7] == 0x72);
  EXPECT_EQ(std::accumulate(cdp.begin(), cdp.end(), 0) % 256, 0);
  EXPECT_EQ(cdp[3] >> 4, rate_code);
  EXPECT(cdp[6] == count % 256 && cdp[cdp.size() - 2] == cdp[6]);
  EXPECT_EQ(cdp[8] & 0x1f, kTriplets.at(rate_code));
  return cdp.subspan(9, 3 * (cdp[8] & 0x1f));
}

void receive(GstVideoCaptionType type, std::span<const std::uint8_t> data, Services& got) {
  const std::size_t step = type == GST_VIDEO_CAPTION_TYPE_CEA608_RAW ? 2 : 3;
  for (; !data.empty(); data = data.subspan(step)) {
    const bool is_708 = type >= GST_VIDEO_CAPTION_TYPE_CEA708_RAW;
    if ((is_708 && (data[0] & 4) == 0) || (data[step - 2] == 0x80 && data[step - 1] == 0x80))
      continue;
    CaptionBytes& service = got.at(is_708 && (data[0] & 2) != 0 ? 1 : 0);
    service.insert(service.end(), {data[step - 2], data[step - 1]});
  }
}

LOOP_TEST(cadence, every_caption_byte_comes_once_and_in_order, 4) {
  struct Case {
    const char* chain;
    const char* in;
    int rate_code;
  };
  const auto type = static_cast<GstVideoCaptionType>(index + 1);
  for (const Case& c :
       {Case{"itupulldown", kFilmCaps, 4}, Case{"itupulldown ! itupullup", kFilmCaps, 1},
        Case{"itupulldown ! video/x-raw,interlace-mode=progressive ! identity", kFilmCaps, 7},
        Case{"ituretime ! video/x-raw,framerate=25/1 ! identity", kFilmCaps, 3},
        Case{"ituconform system=576p50", kVideoCaps, 6},
        Case{"ituconform system=480i59.94", "framerate=25/1", 4}}) {
    support::set_context(c.chain);
    StreamHarness harness{c.chain, caps(c.in)};
    Services sent;
    for (int i = 0; i < 16; ++i) {
      const Owned<GstBuffer> buffer = harness.next(panning_frame(i));
      const CaptionBytes bytes = captions_for(type, i, sent);
      gst_buffer_add_video_caption_meta(buffer.get(), type, bytes.data(), bytes.size());
      gst_buffer_add_video_region_of_interest_meta(buffer.get(), "face", 0, 0, 8, 8);
      harness.feed(buffer);
    }
    Services got;
    int count = 0;
    for (const Owned<GstBuffer>& buffer : harness.finish()) {
      EXPECT_EQ(gst_buffer_get_n_meta(buffer.get(), GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE), 1);
      EXPECT(gst_buffer_get_n_meta(buffer.get(), GST_VIDEO_CAPTION_META_API_TYPE) <= 1);
      const GstVideoCaptionMeta* meta = gst_buffer_get_video_caption_meta(buffer.get());
      if (meta == nullptr) continue;
      EXPECT(meta->caption_type == type);
      const std::span<const std::uint8_t> data{meta->data, meta->size};
      const bool is_cdp = type == GST_VIDEO_CAPTION_TYPE_CEA708_CDP;
      receive(type, is_cdp ? cdp_payload(data, c.rate_code, count++) : data, got);
    }
    EXPECT_EQ(got[0], sent[0]);
    EXPECT_EQ(got[1], sent[1]);
  }
}

TEST(cadence, a_burst_of_captions_does_not_change_the_cc_count) {
  constexpr GstVideoCaptionType kType = GST_VIDEO_CAPTION_TYPE_CEA708_CDP;
  StreamHarness harness{"itupulldown", caps(kFilmCaps)};
  Services sent;
  for (int frame = 0; frame < 4; ++frame) {
    const Owned<GstBuffer> buffer = harness.next(panning_frame(frame));
    for (int i = 0; i < 20; ++i) {
      const CaptionBytes bytes = captions_for(kType, 20 * frame + i, sent);
      gst_buffer_add_video_caption_meta(buffer.get(), kType, bytes.data(), bytes.size());
    }
    harness.feed(buffer);
  }
  Services got;
  int count = 0;
  for (const Owned<GstBuffer>& buffer : harness.finish()) {
    gpointer state = nullptr;
    while (const auto* meta =
               reinterpret_cast<GstVideoCaptionMeta*>(gst_buffer_iterate_meta_filtered(
                   buffer.get(), &state, GST_VIDEO_CAPTION_META_API_TYPE))) {
      receive(kType, cdp_payload({meta->data, meta->size}, 4, count++), got);
    }
  }
  EXPECT_EQ(got, sent);
}

TEST(cadence, malformed_captions_are_reported) {
  StreamHarness harness{"itupulldown", caps(kFilmCaps)};
  const Owned<GstBuffer> buffer = harness.next(panning_frame(0));
  const CaptionBytes bytes{0x96, 0x69, 25, 0x1f, 0x43, 0, 0, 0x72, 0xff, 0xfc};
  gst_buffer_add_video_caption_meta(buffer.get(), GST_VIDEO_CAPTION_TYPE_CEA708_CDP, bytes.data(),
                                    bytes.size());
  EXPECT(harness.push(buffer.get()));
  EXPECT_SAYS(harness.messages(GST_MESSAGE_WARNING), "malformed");
}

}  // namespace
