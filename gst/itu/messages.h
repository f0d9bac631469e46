/* Each function gives FALSE for any other message. Strings live as long as the message. */
#ifndef GST_ITU_MESSAGES_H
#define GST_ITU_MESSAGES_H

#include <gst/itu/systems.h>

G_BEGIN_DECLS

/**
 * gst_itu_parse_system:
 * @message: from itusystem, ituconform or iturasterdec
 * @system: (out) (optional) (transfer none): the system that it names
 */
GST_ITU_API gboolean gst_itu_parse_system(GstMessage* message, const GstItuSystemInfo** system);

/**
 * gst_itu_parse_route:
 * @message: from ituconform
 * @route: (out) (optional) (transfer none): in words
 */
GST_ITU_API gboolean gst_itu_parse_route(GstMessage* message, const gchar** route);

/**
 * gst_itu_parse_meter:
 * @message: from itumeter, about a frame or an interval
 * @running_time: (out) (optional): of the frame
 * @out_of_gamut: (out) (optional): in percent of the picture
 * @alarm: (out) (optional): whether that is too much
 */
GST_ITU_API gboolean gst_itu_parse_meter(GstMessage* message, GstClockTime* running_time,
                                         gdouble* out_of_gamut, gboolean* alarm);

/**
 * gst_itu_parse_meter_passage:
 * @message: from itumeter, after a run of failing frames
 * @timecode_in: (out) (optional) (transfer none): of its first frame
 * @timecode_out: (out) (optional) (transfer none): of its last
 * @frames: (out) (optional): how many it has
 * @out_of_gamut: (out) (optional): of its worst, in percent of the picture
 */
GST_ITU_API gboolean gst_itu_parse_meter_passage(GstMessage* message, const gchar** timecode_in,
                                                 const gchar** timecode_out, guint64* frames,
                                                 gdouble* out_of_gamut);

/**
 * gst_itu_parse_meter_range:
 * @message: from itumeter, when the range tag looks wrong
 * @doubt: (out) (optional) (transfer none): such as "full-tagged-limited"
 */
GST_ITU_API gboolean gst_itu_parse_meter_range(GstMessage* message, const gchar** doubt);

/**
 * gst_itu_parse_meter_summary:
 * @message: from itumeter, at the end of the stream
 * @verdict: (out) (optional) (transfer none): "pass", "fail" or "incomplete"
 * @failing_frames: (out) (optional): how many had an alarm
 */
GST_ITU_API gboolean gst_itu_parse_meter_summary(GstMessage* message, const gchar** verdict,
                                                 guint64* failing_frames);

/**
 * gst_itu_parse_legalizer:
 * @message: from itulegalize
 * @running_time: (out) (optional): of the frame
 * @illegal_pixels: (out) (optional): how many it had
 */
GST_ITU_API gboolean gst_itu_parse_legalizer(GstMessage* message, GstClockTime* running_time,
                                             guint64* illegal_pixels);

/**
 * gst_itu_parse_verdict:
 * @message: from ituverify
 * @signal_found: (out) (optional): whether there is a verdict
 * @faults: (out) (optional) (transfer none): nicks with commas between; empty if it is clean
 * @bit_exact: (out) (optional): whether no sample has changed
 * @is_final: (out) (optional): whether it is about the whole stream
 */
GST_ITU_API gboolean gst_itu_parse_verdict(GstMessage* message, gboolean* signal_found,
                                           const gchar** faults, gboolean* bit_exact,
                                           gboolean* is_final);

/**
 * gst_itu_parse_cadence:
 * @message: from itupullup
 * @event: (out) (optional) (transfer none): such as "lock" or "break"
 * @frame: (out) (optional): of the input
 */
GST_ITU_API gboolean gst_itu_parse_cadence(GstMessage* message, const gchar** event,
                                           guint64* frame);

/**
 * gst_itu_parse_psf:
 * @message: from itupsfdec
 * @verdict: (out) (optional) (transfer none): such as "psf" or "interlaced"
 * @is_progressive: (out) (optional): of the output
 */
GST_ITU_API gboolean gst_itu_parse_psf(GstMessage* message, const gchar** verdict,
                                       gboolean* is_progressive);

/**
 * gst_itu_parse_speed:
 * @message: from ituretime
 * @speed: (out) (optional): that the sound needs
 */
GST_ITU_API gboolean gst_itu_parse_speed(GstMessage* message, gdouble* speed);

/**
 * gst_itu_parse_raster_errors:
 * @message: from iturasterdec, about a frame with errors
 * @frame: (out) (optional): from zero
 * @crc_errors: (out) (optional): in lines
 * @is_damaged: (out) (optional): whether the frame is flagged as corrupted
 */
GST_ITU_API gboolean gst_itu_parse_raster_errors(GstMessage* message, guint64* frame,
                                                 guint64* crc_errors, gboolean* is_damaged);

G_END_DECLS

#endif
