#include "support/harness.hpp"

#include <stdexcept>

#include "elements/buffers/mapped_bytes.hpp"
#include "engine/base/text.hpp"

namespace support {
namespace {

reference::Memory planes_in(const itu::MappedBytes& map, GstBuffer* buffer,
                            const GstVideoInfo& info) {
  auto* data = reinterpret_cast<std::uint8_t*>(map.bytes().data());
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  reference::Memory planes;
  for (guint p = 0; p < info.finfo->n_planes; ++p) {
    planes.at(p) = meta != nullptr ? reference::PlaneMemory{data + meta->offset[p], meta->stride[p]}
                                   : reference::PlaneMemory{data + info.offset[p], info.stride[p]};
  }
  return planes;
}

std::string value_text(const GValue* value) {
  if (value == nullptr) return "";
  return G_VALUE_HOLDS_STRING(value) ? g_value_get_string(value)
                                     : itu::take_string(gst_value_serialize(value));
}

GstHarness* make_harness(const std::string& description, GstBus* bus) {
  const bool is_chain = description.find(" ! ") != std::string::npos;
  GstElement* element =
      is_chain ? gst_parse_bin_from_description_full(description.c_str(), TRUE, nullptr,
                                                     GST_PARSE_FLAG_FATAL_ERRORS, nullptr)
               : gst_parse_launch_full(description.c_str(), nullptr, GST_PARSE_FLAG_FATAL_ERRORS,
                                       nullptr);
  if (element == nullptr) throw std::runtime_error{"cannot make " + description};
  const Owned<GstElement> owned{GST_ELEMENT(gst_object_ref_sink(element))};
  gst_element_set_bus(element, bus);
  return gst_harness_new_with_element(element, "sink", "src");
}

}  // namespace

Harness::Harness(const std::string& element, const std::string& in, const std::string& out)
    : harness_{make_harness(element, bus_.get())} {
  if (!out.empty()) set_output(out);
  if (!in.empty()) set_input(in);
}

Harness::~Harness() {
  bus_.close();
  gst_harness_teardown(harness_);
}

void Harness::set(const char* property, const char* value) const {
  gst_util_set_object_arg(G_OBJECT(harness_->element), property, value);
}

std::string Harness::get(const char* property) const {
  GValue value = G_VALUE_INIT;
  g_object_get_property(G_OBJECT(harness_->element), property, &value);
  std::string result = value_text(&value);
  g_value_unset(&value);
  return result;
}

void Harness::set_input(const std::string& caps) {
  input_ = video_info(caps);
  gst_harness_set_src_caps_str(harness_, caps.c_str());
}

void Harness::set_output(const std::string& caps) const {
  gst_harness_set_sink_caps_str(harness_, caps.c_str());
}

Owned<GstCaps> Harness::output_caps() const {
  return Owned<GstCaps>{gst_pad_get_current_caps(harness_->sinkpad)};
}

GstVideoInfo Harness::output_info() const {
  const Owned<GstCaps> caps = output_caps();
  GstVideoInfo info;
  if (!caps || !gst_video_info_from_caps(&info, caps.get()))
    throw std::runtime_error{"no output caps"};
  return info;
}

std::string Harness::output_field(const char* name) const {
  const Owned<GstCaps> caps = output_caps();
  return caps ? field_of(gst_caps_get_structure(caps.get(), 0), name) : "";
}

Owned<GstBuffer> Harness::push(GstBuffer* buffer) const {
  gst_harness_push(harness_, gst_buffer_ref(buffer));
  return Owned<GstBuffer>{gst_harness_try_pull(harness_)};
}

Owned<GstBuffer> Harness::push_blank(unsigned flags) const {
  const Owned<GstBuffer> buffer = blank_buffer(input_.size);
  GST_BUFFER_FLAG_SET(buffer.get(), flags);
  return push(buffer.get());
}

reference::Picture Harness::convert(const reference::Picture& picture, unsigned flags) {
  const Owned<GstBuffer> in = to_buffer(picture, input_);
  GST_BUFFER_FLAG_SET(in.get(), flags);
  const Owned<GstBuffer> out = push(in.get());
  if (!out)
    throw std::runtime_error{"no output: " + itu::joined(messages(GST_MESSAGE_ERROR), " / ")};
  return load(out.get(), output_info());
}

std::string field_of(const GstStructure* fields, const char* name) {
  return value_text(gst_structure_get_value(fields, name));
}

std::string caps(std::string_view format, int width, int height, const std::string& more) {
  const bool alternate = more.find("alternate") != std::string::npos;
  const bool has_rate = more.find("framerate") != std::string::npos;
  return itu::formatted("video/x-raw{},format={},width={},height={}{}{}{}",
                        alternate ? "(format:Interlaced)" : "", format, width, height,
                        has_rate ? "" : ",framerate=25/1", more.empty() ? "" : ",", more);
}

std::string colour_fields(const reference::ColourSpec& spec) {
  const char* centred = spec.site.top ? "v-cosited" : "jpeg";
  const char* left = spec.site.top ? "cosited" : "mpeg2";
  return itu::formatted("colorimetry={},chroma-site={}", spec.colour.field(),
                        spec.site.left ? left : centred);
}

GstVideoInfo video_info(const std::string& caps) {
  GstVideoInfo info{};
  gst_video_info_from_caps(&info, itu::caps_from_string(caps).get());
  return info;
}

void store(const reference::Picture& picture, GstBuffer* buffer, const GstVideoInfo& info) {
  reference::store(picture, planes_in({buffer, GST_MAP_READWRITE}, buffer, info));
}

reference::Picture load(GstBuffer* buffer, const GstVideoInfo& info) {
  return reference::load(reference::format(info.finfo->name), info.width,
                         GST_VIDEO_INFO_FIELD_HEIGHT(&info),
                         planes_in({buffer, GST_MAP_READ}, buffer, info));
}

Owned<GstBuffer> blank_buffer(std::size_t size, std::uint8_t fill) {
  GstAllocationParams params{{}, 63, 0, 0, {}};
  Owned<GstBuffer> buffer{gst_buffer_new_allocate(nullptr, size, &params)};
  gst_buffer_memset(buffer.get(), 0, fill, size);
  return buffer;
}

Owned<GstBuffer> to_buffer(const reference::Picture& picture, const GstVideoInfo& info) {
  Owned<GstBuffer> buffer = blank_buffer(info.size);
  store(picture, buffer.get(), info);
  return buffer;
}

std::vector<std::uint8_t> bytes_of(GstBuffer* buffer) {
  std::vector<std::uint8_t> bytes(gst_buffer_get_size(buffer));
  gst_buffer_extract(buffer, 0, bytes.data(), bytes.size());
  return bytes;
}

}  // namespace support
