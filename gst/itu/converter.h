/* What ituconvert does, with no pipeline. Errors are in the domain GST_STREAM_ERROR. */
#ifndef GST_ITU_CONVERTER_H
#define GST_ITU_CONVERTER_H

#include <gst/itu/prelude.h>

G_BEGIN_DECLS

#define GST_ITU_TYPE_CONVERTER (gst_itu_converter_get_type())

/**
 * GstItuConverter:
 *
 * A conversion, planned once. One thread may use it at a time.
 */
typedef struct GstItuConverter GstItuConverter;

GST_ITU_API GType gst_itu_converter_get_type(void);

/**
 * gst_itu_converter_new:
 * @in_info: the input's format, size, scan and colour
 * @out_info: the output's, of the same size
 * @options: (nullable): fields named as ituconvert's in-* properties, primaries-mode,
 *   transfer-mode, chroma-filter, coefficient-bits and dither
 * @error: the cause and the cure
 *
 * In a structure's text, write a range as in-range=(string)0-255.
 *
 * Returns: (transfer full): %NULL on an error
 */
GST_ITU_API GstItuConverter* gst_itu_converter_new(const GstVideoInfo* in_info,
                                                   const GstVideoInfo* out_info,
                                                   const GstStructure* options, GError** error);

/**
 * gst_itu_converter_ref: (skip)
 * @converter: a converter
 *
 * Returns: (transfer full): the same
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
 * @in_frame: mapped for reading
 * @out_frame: mapped for writing, in other memory
 * @error: set if a frame is not of the planned format and size
 *
 * The colour is the planned one, whatever the frames' own infos say.
 */
GST_ITU_API gboolean gst_itu_converter_convert_frame(GstItuConverter* converter,
                                                     const GstVideoFrame* in_frame,
                                                     GstVideoFrame* out_frame, GError** error);

/**
 * gst_itu_converter_convert_buffer:
 * @converter: a converter
 * @buffer: a picture
 * @error: set if it is too short
 *
 * Returns: (transfer full): a new picture with the same times; %NULL on an error
 */
GST_ITU_API GstBuffer* gst_itu_converter_convert_buffer(GstItuConverter* converter,
                                                        GstBuffer* buffer, GError** error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(GstItuConverter, gst_itu_converter_unref)

G_END_DECLS

#endif
