/* The table of television systems, with their caps and their frame times. */
#ifndef GST_ITU_SYSTEMS_H
#define GST_ITU_SYSTEMS_H

#include <gst/itu/prelude.h>

G_BEGIN_DECLS

typedef enum {
  GST_ITU_SCAN_PROGRESSIVE,
  GST_ITU_SCAN_SEGMENTED,
  GST_ITU_SCAN_TOP_FIELD_FIRST,
  GST_ITU_SCAN_BOTTOM_FIELD_FIRST
} GstItuScan;

/**
 * GstItuShape:
 * @GST_ITU_SHAPE_WIDE: 16:9
 * @GST_ITU_SHAPE_NARROW: 4:3 in standard definition, and 16:9 in any other system
 */
typedef enum { GST_ITU_SHAPE_WIDE, GST_ITU_SHAPE_NARROW } GstItuShape;

/**
 * GstItuSystemInfo:
 * @nick: the name, as the `system` properties take it
 * @recommendation: the document that defines the system, such as "BT.709 Part 2"
 * @is_companion: %TRUE for the systems of BT.601 and BT.2020, whose raster is not implemented
 * @width: the number of active luma samples in a line
 * @height: the number of active lines in a frame
 * @total_samples: the number of luma samples in a line, with its blanking
 * @total_lines: the number of lines in a frame, with its blanking
 * @active_start: the number of luma samples from 0H, the line's time reference, to the picture
 * @rate_n: the numerator of the frame rate, in frames a second
 * @rate_d: the denominator of the frame rate
 * @sampling_rate: the luma sampling rate, in Hz
 * @scan: whether a frame is progressive, segmented or interlaced
 *
 * BT.2020 defines no blanking, so the totals of its systems are those of the picture.
 *
 * The library owns these, and they never change. Later releases may add members at the end.
 */
typedef struct {
  const gchar* nick;
  const gchar* recommendation;
  gboolean is_companion;
  gint width;
  gint height;
  gint total_samples;
  gint total_lines;
  gint active_start;
  gint rate_n;
  gint rate_d;
  gdouble sampling_rate;
  GstItuScan scan;
} GstItuSystemInfo;

#define GST_ITU_TYPE_SYSTEM_INFO (gst_itu_system_info_get_type())
GST_ITU_API GType gst_itu_system_info_get_type(void);

GST_ITU_API guint gst_itu_system_count(void);

/**
 * gst_itu_system_get:
 * @index: the position in the table, from zero
 *
 * Returns: (transfer none) (nullable): the system, or %NULL if @index is past the last
 */
GST_ITU_API const GstItuSystemInfo* gst_itu_system_get(guint index);

/**
 * gst_itu_system_find:
 * @nick: a name such as "1080i50"
 *
 * Returns: (transfer none) (nullable): the system, or %NULL if none has that name
 */
GST_ITU_API const GstItuSystemInfo* gst_itu_system_find(const gchar* nick);

/**
 * gst_itu_system_from_caps:
 * @caps: fixed caps of raw video, with or without a format
 * @shape: (out) (optional): the picture's aspect ratio
 * @error: set if no system fits. It names the nearest system, and each field that differs.
 *
 * Returns: (transfer none): the system that the caps describe, or %NULL on an error
 */
GST_ITU_API const GstItuSystemInfo* gst_itu_system_from_caps(GstCaps* caps, GstItuShape* shape,
                                                             GError** error);

/**
 * gst_itu_system_info_to_caps:
 * @system: a system from this library
 * @shape: the picture's aspect ratio
 *
 * Returns: (transfer full): caps in which every field is fixed, but which have no format
 */
GST_ITU_API GstCaps* gst_itu_system_info_to_caps(const GstItuSystemInfo* system, GstItuShape shape);

/**
 * gst_itu_system_info_frame_time:
 * @system: a system from this library
 * @frame: the frame number, from zero
 *
 * Returns: the frame's start, rounded down to a nanosecond, or %GST_CLOCK_TIME_NONE past 292 years
 */
GST_ITU_API GstClockTime gst_itu_system_info_frame_time(const GstItuSystemInfo* system,
                                                        guint64 frame);

G_END_DECLS

#endif
