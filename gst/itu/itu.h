/* The C interface of gst-itu. Call gst_init() before any of it. */
#ifndef GST_ITU_H
#define GST_ITU_H

#include <gst/itu/converter.h>
#include <gst/itu/messages.h>
#include <gst/itu/prelude.h>
#include <gst/itu/systems.h>

#endif
