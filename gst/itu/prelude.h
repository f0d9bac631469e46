/* The export macro, and the registration of the elements without a plugin file. */
#ifndef GST_ITU_PRELUDE_H
#define GST_ITU_PRELUDE_H

#include <gst/video/video.h>

#define GST_ITU_API __attribute__((visibility("default")))

G_BEGIN_DECLS

/**
 * gst_itu_register_elements:
 *
 * Registers every element of the `itu` plugin from this library, so that the program needs no
 * plugin file. It is safe to call this more than once.
 *
 * Returns: %TRUE if the elements can be used
 */
GST_ITU_API gboolean gst_itu_register_elements(void);

G_END_DECLS

#endif
