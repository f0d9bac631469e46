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
 * @nick: as the `system` properties take it
 * @recommendation: such as "BT.709 Part 2"
 * @is_companion: %TRUE for BT.601's three, which have no raster here
 * @width: active samples
 * @height: active lines
 * @total_samples: of luma, in a whole line
 * @total_lines: in a whole frame
 * @active_start: luma samples from 0H to the picture
 * @rate_n: the numerator of frames a second
 * @rate_d: the denominator
 * @sampling_rate: of luma, in Hz
 * @scan: how a frame is sent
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
 * @index: from zero
 *
 * Returns: (transfer none) (nullable): %NULL past the last
 */
GST_ITU_API const GstItuSystemInfo* gst_itu_system_get(guint index);

/**
 * gst_itu_system_find:
 * @nick: such as "1080i50"
 *
 * Returns: (transfer none) (nullable): %NULL if there is none of that name
 */
GST_ITU_API const GstItuSystemInfo* gst_itu_system_find(const gchar* nick);

/**
 * gst_itu_system_from_caps:
 * @caps: fixed caps of raw video, with or without a format
 * @shape: (out) (optional): the picture's shape
 * @error: names the nearest system, and each field that differs
 *
 * Returns: (transfer none): %NULL on an error
 */
GST_ITU_API const GstItuSystemInfo* gst_itu_system_from_caps(GstCaps* caps, GstItuShape* shape,
                                                             GError** error);

/**
 * gst_itu_system_info_to_caps:
 * @system: one of the library's
 * @shape: the picture's shape
 *
 * Returns: (transfer full): caps with everything fixed but the format
 */
GST_ITU_API GstCaps* gst_itu_system_info_to_caps(const GstItuSystemInfo* system, GstItuShape shape);

/**
 * gst_itu_system_info_frame_time:
 * @system: one of the library's
 * @frame: from zero
 *
 * Returns: when it starts, rounded down to a nanosecond; %GST_CLOCK_TIME_NONE past 292 years
 */
GST_ITU_API GstClockTime gst_itu_system_info_frame_time(const GstItuSystemInfo* system,
                                                        guint64 frame);

G_END_DECLS

#endif
