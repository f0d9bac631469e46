/* Parsers for the elements' bus messages. Each returns FALSE for any other message. A string that
 * it gives belongs to the message, and lives as long. */
#ifndef GST_ITU_MESSAGES_H
#define GST_ITU_MESSAGES_H

#include <gst/itu/systems.h>

G_BEGIN_DECLS

/**
 * gst_itu_parse_system:
 * @message: from itusystem, ituconform or iturasterdec
 * @system: (out) (optional) (transfer none): the system that the message names
 */
GST_ITU_API gboolean gst_itu_parse_system(GstMessage* message, const GstItuSystemInfo** system);

/**
 * gst_itu_parse_route:
 * @message: from ituconform
 * @route: (out) (optional) (transfer none): the steps of the conversion, in words
 */
GST_ITU_API gboolean gst_itu_parse_route(GstMessage* message, const gchar** route);

/**
 * gst_itu_parse_meter:
 * @message: from itumeter, about a frame or an interval
 * @running_time: (out) (optional): the running time of the frame
 * @out_of_gamut: (out) (optional): the area that is out of gamut, in percent of the picture
 * @alarm: (out) (optional): whether that area is over the limit
 */
GST_ITU_API gboolean gst_itu_parse_meter(GstMessage* message, GstClockTime* running_time,
                                         gdouble* out_of_gamut, gboolean* alarm);

/**
 * gst_itu_parse_meter_passage:
 * @message: from itumeter, after a run of failing frames
 * @timecode_in: (out) (optional) (transfer none): the timecode of the run's first frame
 * @timecode_out: (out) (optional) (transfer none): the timecode of its last frame
 * @frames: (out) (optional): the number of frames in the run
 * @out_of_gamut: (out) (optional): the area out of gamut in its worst frame, in percent
 */
GST_ITU_API gboolean gst_itu_parse_meter_passage(GstMessage* message, const gchar** timecode_in,
                                                 const gchar** timecode_out, guint64* frames,
                                                 gdouble* out_of_gamut);

/**
 * gst_itu_parse_meter_range:
 * @message: from itumeter, when the range tag looks wrong
 * @doubt: (out) (optional) (transfer none): the suspected fault, such as "full-tagged-limited"
 */
GST_ITU_API gboolean gst_itu_parse_meter_range(GstMessage* message, const gchar** doubt);

/**
 * gst_itu_parse_meter_summary:
 * @message: from itumeter, at the end of the stream
 * @verdict: (out) (optional) (transfer none): "pass", "fail" or "incomplete"
 * @failing_frames: (out) (optional): the number of frames that had an alarm
 */
GST_ITU_API gboolean gst_itu_parse_meter_summary(GstMessage* message, const gchar** verdict,
                                                 guint64* failing_frames);

/**
 * gst_itu_parse_legalizer:
 * @message: from itulegalize
 * @running_time: (out) (optional): the running time of the frame
 * @illegal_pixels: (out) (optional): the number of illegal pixels that the frame had
 */
GST_ITU_API gboolean gst_itu_parse_legalizer(GstMessage* message, GstClockTime* running_time,
                                             guint64* illegal_pixels);

/**
 * gst_itu_parse_verdict:
 * @message: from ituverify
 * @signal_found: (out) (optional): whether the test signal was found, so that there is a verdict
 * @faults: (out) (optional) (transfer none): the nicks of the faults, separated by commas. It is
 *   empty if there are none.
 * @bit_exact: (out) (optional): whether every sample is unchanged
 * @is_final: (out) (optional): whether the verdict covers the whole stream
 */
GST_ITU_API gboolean gst_itu_parse_verdict(GstMessage* message, gboolean* signal_found,
                                           const gchar** faults, gboolean* bit_exact,
                                           gboolean* is_final);

/**
 * gst_itu_parse_cadence:
 * @message: from itupullup
 * @event: (out) (optional) (transfer none): what the cadence did, such as "lock" or "break"
 * @frame: (out) (optional): the number of the input frame
 */
GST_ITU_API gboolean gst_itu_parse_cadence(GstMessage* message, const gchar** event,
                                           guint64* frame);

/**
 * gst_itu_parse_psf:
 * @message: from itupsfdec
 * @verdict: (out) (optional) (transfer none): the scan found, such as "psf" or "interlaced"
 * @is_progressive: (out) (optional): whether the output is progressive
 */
GST_ITU_API gboolean gst_itu_parse_psf(GstMessage* message, const gchar** verdict,
                                       gboolean* is_progressive);

/**
 * gst_itu_parse_speed:
 * @message: from ituretime
 * @speed: (out) (optional): the factor by which the sound's speed must change to stay in sync
 */
GST_ITU_API gboolean gst_itu_parse_speed(GstMessage* message, gdouble* speed);

/**
 * gst_itu_parse_raster_errors:
 * @message: from iturasterdec, about a frame with errors
 * @frame: (out) (optional): the frame number, from zero
 * @crc_errors: (out) (optional): the number of lines with a CRC error
 * @is_damaged: (out) (optional): whether the frame is flagged as corrupted
 */
GST_ITU_API gboolean gst_itu_parse_raster_errors(GstMessage* message, guint64* frame,
                                                 guint64* crc_errors, gboolean* is_damaged);

G_END_DECLS

#endif
