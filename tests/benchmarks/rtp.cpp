// Times the ST 2110-20 elements beside GStreamer's own. Each packet reaches the depayloaders by
// itself and in one piece of memory, as it does from udpsrc.
#include <cstdio>
#include <cstring>

#include "benchmarks/comparison.hpp"
#include "support/pictures.hpp"
#include "support/stream_harness.hpp"

namespace benchmark {
namespace {

// The harness would queue each packet, which takes longer than making it.
void discard_input(GstPad* pad) {
  const GstPadChainFunction on_buffer = [](GstPad* /*pad*/, GstObject* /*parent*/,
                                           GstBuffer* buffer) {
    gst_buffer_unref(buffer);
    return GST_FLOW_OK;
  };
  const GstPadChainListFunction on_list = [](GstPad* /*pad*/, GstObject* /*parent*/,
                                             GstBufferList* list) {
    gst_buffer_list_unref(list);
    return GST_FLOW_OK;
  };
  gst_pad_set_chain_function(pad, on_buffer);
  gst_pad_set_chain_list_function(pad, on_list);
}

std::string video_caps(const char* format) {
  return support::caps(format, 1920, 1080, "colorimetry=bt709");
}

std::shared_ptr<GstBuffer> picture_in(const char* format) {
  std::shared_ptr<GstBuffer> picture =
      support::to_buffer(support::scene(reference::format(format), 1920, 1080, {}),
                         support::video_info(video_caps(format)));
  picture->pts = 0;
  picture->duration = GST_SECOND / 25;
  return picture;
}

std::unique_ptr<Contender> make_payloader(const char* element, const char* format) {
  const auto harness = std::make_shared<support::Harness>(element, video_caps(format));
  discard_input(harness->gst_harness()->sinkpad);
  return make_job([harness, picture = picture_in(format)] {
    gst_harness_push(harness->gst_harness(), gst_buffer_ref(picture.get()));
  });
}

// Each packet is copied into a buffer just before it is pushed, as udpsrc does. They are those of
// one frame, and get the numbers of the next frame in each run. Without an element they only reach
// a pad.
std::unique_ptr<Contender> make_depayloader(const char* element, const char* format) {
  support::StreamHarness pay{"iturtppay", video_caps("UYVP")};
  gst_harness_push(pay.gst_harness(), gst_buffer_ref(picture_in("UYVP").get()));
  std::vector<std::vector<std::uint8_t>> packets;
  for (const auto& packet : pay.take()) packets.push_back(support::bytes_of(packet.get()));
  const bool is_absent = *element == '\0';
  const auto harness = std::make_shared<support::Harness>(
      is_absent ? "identity" : element, "",
      is_absent ? "" : std::string{"video/x-raw,format="} + format);
  gst_harness_set_src_caps(harness->gst_harness(), pay.output_caps().release());
  discard_input(is_absent ? GST_PAD_PEER(harness->gst_harness()->srcpad)
                          : harness->gst_harness()->sinkpad);
  auto* bytes = static_cast<guint8*>(g_malloc(1500));
  const std::shared_ptr<GstBuffer> buffer =
      support::Owned<GstBuffer>{gst_buffer_new_wrapped(bytes, 1500)};
  return make_job([=, sequence = guint16{0}, time = guint32{0}]() mutable {
    time += 3600;
    for (const std::vector<std::uint8_t>& packet : packets) {
      std::memcpy(bytes, packet.data(), packet.size());
      GST_WRITE_UINT16_BE(bytes + 2, sequence);
      GST_WRITE_UINT32_BE(bytes + 4, time);
      ++sequence;
      gst_buffer_set_size(buffer.get(), std::ssize(packet));
      gst_pad_push(harness->gst_harness()->srcpad, gst_buffer_ref(buffer.get()));
    }
  });
}

}  // namespace

void compare_rtp() {
  std::printf(
      "RTP, 1080 lines of 10-bit 4:2:2: ms a frame, and the stock element's time over that\n");
  for (const auto& [stock, ours, make] : {std::tuple{"rtpvrawpay", "iturtppay", &make_payloader},
                                          {"rtpvrawdepay", "iturtpdepay", &make_depayloader}}) {
    Comparison comparison;
    comparison.add(std::string{stock} + " UYVP", make(stock, "UYVP"));
    for (const char* format : {"UYVP", "v210", "I422_10LE"})
      comparison.add(std::string{ours} + " " + format, make(ours, format));
    // What it costs to deliver the packets is taken off each time.
    const bool has_delivery = make == make_depayloader;
    if (has_delivery) comparison.add("delivery alone", make("", ""));
    comparison.run();
    std::vector<Entry>& entries = comparison.entries;
    for (Entry& entry : std::span{entries}.first(has_delivery ? 4 : 0))
      std::ranges::transform(entry.milliseconds, entries.back().milliseconds,
                             entry.milliseconds.begin(), std::minus{});
    for (const Entry& entry : entries)
      std::printf("  %-24s %7.3f ms %6.2f x\n", entry.name.c_str(), median(entry.milliseconds),
                  entries[0].ratio_to(entry));
  }
}

}  // namespace benchmark
