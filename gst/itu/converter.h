/* Converts and scales pictures as ituscale does, without a pipeline. Errors are in
 * GST_STREAM_ERROR. */
#ifndef GST_ITU_CONVERTER_H
#define GST_ITU_CONVERTER_H

#include <gst/itu/prelude.h>

G_BEGIN_DECLS

#define GST_ITU_TYPE_CONVERTER (gst_itu_converter_get_type())

/**
 * GstItuConverter:
 *
 * A conversion that is planned once and run on many frames. Only one thread may use it at a time.
 */
typedef struct GstItuConverter GstItuConverter;

GST_ITU_API GType gst_itu_converter_get_type(void);

/**
 * gst_itu_converter_new:
 * @in_info: the input's format, size, scan and colour
 * @out_info: the same for the output, which may have another size
 * @options: (nullable): fields with the names of ituscale's properties: method,
 *   add-borders, n-threads, in-*, primaries-mode, transfer-mode, chroma-filter, coefficient-bits
 *   and dither
 * @error: set to a message that says what is wrong and how to correct it
 *
 * In a structure's text, write a range as in-range=(string)0-255, or GStreamer reads it as flags.
 *
 * Returns: (transfer full): a new converter, or %NULL on an error
 */
GST_ITU_API GstItuConverter* gst_itu_converter_new(const GstVideoInfo* in_info,
                                                   const GstVideoInfo* out_info,
                                                   const GstStructure* options, GError** error);

/**
 * gst_itu_converter_ref: (skip)
 * @converter: a converter
 *
 * Returns: (transfer full): @converter, with one more reference
 */
GST_ITU_API GstItuConverter* gst_itu_converter_ref(GstItuConverter* converter);

/**
 * gst_itu_converter_unref: (skip)
 * @converter: (transfer full): a converter
 */
GST_ITU_API void gst_itu_converter_unref(GstItuConverter* converter);

/**
 * gst_itu_converter_convert_frame:
 * @converter: a converter
 * @in_frame: the input, mapped for reading
 * @out_frame: the output, mapped for writing. It must not share the input's memory.
 * @error: set if a frame is not of the planned format and size
 *
 * The colour tags given to gst_itu_converter_new() apply. Those of the two frames are ignored.
 */
GST_ITU_API gboolean gst_itu_converter_convert_frame(GstItuConverter* converter,
                                                     const GstVideoFrame* in_frame,
                                                     GstVideoFrame* out_frame, GError** error);

/**
 * gst_itu_converter_convert_buffer:
 * @converter: a converter
 * @buffer: a picture in the input's format
 * @error: set if @buffer is too short or cannot be mapped
 *
 * Returns: (transfer full): a new picture with the same timestamps, flags and metas, or %NULL on
 *   an error. Metas that describe places in the picture follow a change of size.
 */
GST_ITU_API GstBuffer* gst_itu_converter_convert_buffer(GstItuConverter* converter,
                                                        GstBuffer* buffer, GError** error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(GstItuConverter, gst_itu_converter_unref)

G_END_DECLS

#endif
