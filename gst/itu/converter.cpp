#include <gst/itu/converter.h>

#include <atomic>

#include "elements/buffers/allocation.hpp"
#include "elements/buffers/frame.hpp"
#include "elements/caps/picture_structures.hpp"
#include "elements/caps/timing.hpp"
#include "elements/metas/geometry.hpp"
#include "elements/metas/metas.hpp"
#include "elements/settings/colour_settings.hpp"
#include "elements/settings/scale_settings.hpp"
#include "elements/settings/thread_settings.hpp"
#include "elements/wrappers/property_text.hpp"
#include "engine/base/no_destroy.hpp"
#include "engine/scale/parallel_scaler.hpp"
#include "itu/catch_error.hpp"

namespace {

using namespace itu;

VideoCaps caps_from(const GstVideoInfo& info) {
  if (info.finfo == nullptr || info.finfo->format <= GST_VIDEO_FORMAT_ENCODED)
    throw Error{"A video info has no raw format. Fill it with gst_video_info_set_format()."};
  return VideoCaps{Owned<GstCaps>{gst_video_info_to_caps(&info)}.get()};
}

struct ConverterOptions : ColourSettings, ScaleSettings, ThreadSettings {};

ConverterOptions settings_from(const GstStructure* options) {
  static const auto& table = no_destroy(PropertyTable<ConverterOptions>{}
                                            .add_group<ColourSettings>()
                                            .add_group<ScaleSettings>()
                                            .add_group<ThreadSettings>());
  ConverterOptions settings;
  for (int i = 0; options != nullptr && i < gst_structure_n_fields(options); ++i) {
    const char* name = gst_structure_nth_field_name(options, i);
    const auto& rows = table.rows();
    const auto row = std::ranges::find_if(
        rows, [name](const auto& one) { return g_str_equal(one.spec->name, name); });
    if (row == rows.end()) {
      std::vector<std::string> names;
      names.reserve(rows.size());
      for (const auto& one : rows) names.emplace_back(one.spec->name);
      throw Error{"There is no option '{}'. Use one of: {}.", name, joined(names, ", ")};
    }
    if (gst_structure_has_field_typed(options, name, GST_TYPE_FLAG_SET))
      throw Error{"GStreamer took the value of {} for flags. Write (string) before it.", name};
    row->set(settings, ParsedPropertyValue{row->spec, field_text(options, name)}.get());
  }
  return settings;
}

TargetPlanes planes_of(const GstVideoFrame& frame, const VideoCaps& planned) {
  const GstVideoInfo& info = planned.info();
  if (frame.info.finfo != info.finfo || frame.info.width < info.width ||
      frame.info.height < info.height) {
    throw Error{"A frame is not {}x{} {}, as the converter was planned. Make another for it.",
                info.width, info.height, info.finfo->name};
  }
  TargetPlanes planes;
  for (guint plane = 0; plane < info.finfo->n_planes; ++plane) {
    planes.data.at(plane) = static_cast<std::byte*>(frame.data[plane]);
    planes.stride.at(plane) = frame.info.stride[plane];
  }
  return planes;
}

}  // namespace

struct GstItuConverter {
  GstItuConverter(const GstVideoInfo& from, const GstVideoInfo& to,
                  const ConverterOptions& settings)
      : in{caps_from(from)}, out{caps_from(to)}, structures{in, out} {
    const Rect whole{0, 0, in.frame_size()};
    if (Timing::of(in).is_alternate() != Timing::of(out).is_alternate())
      throw Error{
          "One side has alternate fields and the other has frames. Give both the same scan."};
    // At one size the picture is only converted, whatever the two pixel aspects are.
    framing = in.frame_size() == out.frame_size()
                  ? Framing{geometry_of(in), geometry_of(out), whole, whole}
                  : settings.framing(in, whole, out);
    scaler.configure({in.resolved_colour(settings.in()).encoding,
                      out.resolved_colour().encoding,
                      {},
                      {},
                      settings},
                     scaling_of(framing, settings.method), settings.n_threads);
    for (const PictureStructure structure : structures.all()) scaler.plan(structure);
  }

  // The flags of `buffer` say whether it holds a frame or a field. It may be null.
  void convert(GstBuffer* buffer, const SourcePlanes& source, const TargetPlanes& target) {
    scaler.run(buffer != nullptr ? structures.of(buffer) : structures.all().front(), {&source, 1},
               target);
  }

  VideoCaps in;
  VideoCaps out;
  PictureStructures structures;
  Framing framing;
  ParallelScaler scaler;
  std::atomic<int> references = 1;
};

GType gst_itu_converter_get_type(void) {
  static const GType type = g_boxed_type_register_static(
      "GstItuConverter",
      [](gpointer boxed) -> gpointer {
        return gst_itu_converter_ref(static_cast<GstItuConverter*>(boxed));
      },
      [](gpointer boxed) { gst_itu_converter_unref(static_cast<GstItuConverter*>(boxed)); });
  return type;
}

GstItuConverter* gst_itu_converter_new(const GstVideoInfo* in_info, const GstVideoInfo* out_info,
                                       const GstStructure* options, GError** error) {
  g_return_val_if_fail(in_info != nullptr && out_info != nullptr, nullptr);
  return catch_error(error, [&] {
    return new GstItuConverter{*in_info, *out_info, settings_from(options)};
  });
}

GstItuConverter* gst_itu_converter_ref(GstItuConverter* converter) {
  g_return_val_if_fail(converter != nullptr, nullptr);
  ++converter->references;
  return converter;
}

void gst_itu_converter_unref(GstItuConverter* converter) {
  g_return_if_fail(converter != nullptr);
  if (--converter->references == 0) delete converter;
}

gboolean gst_itu_converter_convert_frame(GstItuConverter* converter, const GstVideoFrame* in_frame,
                                         GstVideoFrame* out_frame, GError** error) {
  g_return_val_if_fail(converter != nullptr && in_frame != nullptr && out_frame != nullptr, FALSE);
  return catch_error(error, [&] {
    if (in_frame->data[0] == out_frame->data[0])
      throw Error{"Both frames are the same memory. Give the output its own."};
    if ((out_frame->map[0].flags & GST_MAP_READWRITE) == GST_MAP_READ)
      throw Error{"The output is mapped only for reading. Map it with GST_MAP_WRITE."};
    converter->convert(in_frame->buffer, as_source(planes_of(*in_frame, converter->in)),
                       planes_of(*out_frame, converter->out));
    return true;
  });
}

GstBuffer* gst_itu_converter_convert_buffer(GstItuConverter* converter, GstBuffer* buffer,
                                            GError** error) {
  g_return_val_if_fail(converter != nullptr && GST_IS_BUFFER(buffer), nullptr);
  return catch_error(error, [&] {
    const MappedFrame source{buffer, converter->in.info(), GST_MAP_READ};
    Owned<GstBuffer> result = new_zeroed_buffer(converter->out.info());
    {
      const MappedFrame target{result.get(), converter->out.info(), GST_MAP_WRITE};
      converter->convert(buffer, source.source(), target.target());
      target.fill_spare_chroma_row();
    }
    copy_buffer_metadata(buffer, result.get());
    remove_pixel_format_metas(result.get());
    move_metas(result.get(), converter->framing, converter->in, converter->out);
    return result.release();
  });
}
