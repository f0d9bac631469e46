// gst-itu's guard against decodebin losing a demuxer's first error.
#include "common/early_errors.hpp"

#include <unistd.h>

#include <future>

#include "support/bus_log.hpp"
#include "support/test.hpp"

namespace {

using support::Owned;

struct Witness {
  GstBus* bus;
  std::promise<bool> heard_too_early;
};

TEST(tools, a_demuxer_cannot_fail_until_it_is_plugged_in) {
  // An MP4 file with no index.
  const std::string bytes =
      std::string{
          "\0\0\0\x10"
          "ftypisom\0\0\0\0"
          "\0\0\x10\0"
          "mdat",
          24} +
      std::string(4088, 'x');
  const std::string name = itu::text(g_get_tmp_dir(), "/itu-no-index-", getpid(), ".mp4");
  EXPECT(g_file_set_contents(name.c_str(), bytes.data(), std::ssize(bytes), nullptr));
  const Owned<GstElement> pipeline{GST_ELEMENT(
      gst_object_ref_sink(gst_parse_launch("filesrc name=in ! decodebin name=decode", nullptr)))};
  const auto element = [&](const char* wanted) {
    return Owned<GstElement>{gst_bin_get_by_name(GST_BIN(pipeline.get()), wanted)};
  };
  g_object_set(element("in").get(), "location", name.c_str(), nullptr);
  const Owned<GstPad> file{gst_element_get_static_pad(element("in").get(), "src")};

  support::BusLog bus{Owned<GstBus>{gst_element_get_bus(pipeline.get())}};

  // It draws out the end of the plugging, before the guard lets go.
  Witness witness{bus.get(), {}};
  std::future<bool> heard_too_early = witness.heard_too_early.get_future();
  void (*linger)(Witness*) = [](Witness* self) {
    const Owned<GstMessage> error{
        gst_bus_timed_pop_filtered(self->bus, 300 * GST_MSECOND, GST_MESSAGE_ERROR)};
    self->heard_too_early.set_value(error != nullptr);
  };
  g_signal_connect_data(element("typefind").get(), "have-type", G_CALLBACK(linger), &witness,
                        nullptr, static_cast<GConnectFlags>(G_CONNECT_AFTER | G_CONNECT_SWAPPED));
  tool::EarlyErrors guard;
  guard.keep(file.get(), element("decode").get());

  gst_element_set_state(pipeline.get(), GST_STATE_PLAYING);
  EXPECT(!heard_too_early.get());
  EXPECT(bus.await(GST_MESSAGE_ERROR));
  gst_element_set_state(pipeline.get(), GST_STATE_NULL);
  bus.close();
  std::remove(name.c_str());
}

}  // namespace
