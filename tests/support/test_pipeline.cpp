#include "support/test_pipeline.hpp"

#include <stdexcept>

#include "engine/base/text.hpp"

namespace support {
namespace {

Owned<GstElement> parse(const std::string& chain) {
  const std::string all = chain + " ! appsink name=sink sync=false max-buffers=1";
  GstElement* made =
      gst_parse_launch_full(all.c_str(), nullptr, GST_PARSE_FLAG_FATAL_ERRORS, nullptr);
  if (made == nullptr) throw std::runtime_error{"cannot make " + chain};
  return Owned<GstElement>{GST_ELEMENT(gst_object_ref_sink(made))};
}

}  // namespace

TestPipeline::TestPipeline(const std::string& chain, GstClock* clock, GstClockTime base_time)
    : pipeline_{parse(chain)}, bus_{Owned<GstBus>{gst_element_get_bus(pipeline())}} {
  if (clock != nullptr) {
    gst_pipeline_use_clock(GST_PIPELINE(pipeline()), clock);
    gst_element_set_start_time(pipeline(), GST_CLOCK_TIME_NONE);
    gst_element_set_base_time(pipeline(), base_time);
  }
  gst_element_set_state(pipeline(), GST_STATE_PLAYING);
}

TestPipeline::~TestPipeline() {
  gst_element_set_state(pipeline(), GST_STATE_NULL);
  bus_.close();
}

Owned<GstElement> TestPipeline::element(const char* name) const {
  return Owned<GstElement>{gst_bin_get_by_name(GST_BIN(pipeline()), name)};
}

void TestPipeline::set(const char* element_name, const char* property,
                       const std::string& value) const {
  gst_util_set_object_arg(G_OBJECT(element(element_name).get()), property, value.c_str());
}

bool TestPipeline::seek(double rate, gint64 start, gint64 stop) const {
  return gst_element_seek(pipeline(), rate, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET,
                          start, GST_SEEK_TYPE_SET, stop) != FALSE;
}

Owned<GstBuffer> TestPipeline::pull() {
  const Owned<GstElement> sink = element("sink");
  for (int tries = 0; tries < 3000; ++tries) {
    GstSample* sample = nullptr;
    g_signal_emit_by_name(sink.get(), "try-pull-sample", 20 * GST_MSECOND, &sample);
    if (sample != nullptr) {
      // We keep a copy, because appsink changes its own sample after a flush.
      sample_.reset(gst_sample_copy(Owned<GstSample>{sample}.get()));
      return itu::share(gst_sample_get_buffer(sample_.get()));
    }
    gboolean ended = FALSE;
    g_object_get(sink.get(), "eos", &ended, nullptr);
    if (ended || bus_.has(GST_MESSAGE_ERROR)) return nullptr;
  }
  throw std::runtime_error{"the pipeline hangs"};
}

reference::Picture TestPipeline::picture() {
  const Owned<GstBuffer> buffer = pull();
  if (!buffer)
    throw std::runtime_error{"no output: " + itu::joined(messages(GST_MESSAGE_ERROR), " / ")};
  return load(buffer.get(), info());
}

GstVideoInfo TestPipeline::info() const {
  GstVideoInfo info;
  gst_video_info_from_caps(&info, gst_sample_get_caps(sample()));
  return info;
}

std::string TestPipeline::field(const char* name) const {
  return field_of(gst_caps_get_structure(gst_sample_get_caps(sample()), 0), name);
}

std::string timecode_of(GstBuffer* buffer) {
  const GstVideoTimeCodeMeta* meta = gst_buffer_get_video_time_code_meta(buffer);
  if (meta == nullptr) return "";
  GstVideoTimeCode whole_frame = meta->tc;
  whole_frame.field_count = 2;
  return itu::take_string(gst_video_time_code_to_string(&whole_frame));
}

}  // namespace support
