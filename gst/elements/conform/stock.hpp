// The public elements that a route uses, set up for it. Each is floating.
#pragma once

#include "elements/settings/colour_settings.hpp"
#include "elements/settings/thread_settings.hpp"

namespace itu {

// Throws Error if it is not installed.
GstElement* make_element(const char* name);

GstElement* make_filter(GstCaps* caps);
GstElement* make_filter(const std::string& caps);
GstElement* make_converter(const ColourSettings& colour, const ThreadSettings& threads);
// A videoscale that keeps bar data.
GstElement* make_scaler(const ThreadSettings& threads);

}  // namespace itu
