#ifndef GST_ITU_PRELUDE_H
#define GST_ITU_PRELUDE_H

#include <gst/video/video.h>

#define GST_ITU_API __attribute__((visibility("default")))

G_BEGIN_DECLS

/**
 * gst_itu_register_elements:
 *
 * Registers every element with no plugin file. It may be called again.
 *
 * Returns: %TRUE if they can be used
 */
GST_ITU_API gboolean gst_itu_register_elements(void);

G_END_DECLS

#endif
