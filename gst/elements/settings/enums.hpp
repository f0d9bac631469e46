// The GTypes of our own enum properties. Their nicks and numbers are public interface.
#pragma once

#include <glib-object.h>

#include "engine/standard/system.hpp"

namespace itu {

// The value of a `system` property: zero for `auto`, or else an index into kSystems plus one.
enum class SystemChoice { automatic };

// How a picture is made for an instant that lies between two of the input.
enum class MotionMode { repeat, blend, compensate };
enum class PsfMode { tagged, force, automatic };
enum class ScanOverride { automatic, progressive, top_first, bottom_first };

// Returns null for `automatic`.
const System* system_of(SystemChoice choice);
SystemChoice choice_of(const System& system);
const char* nick_of(Aspect aspect);

GType system_type();
GType aspect_type();
GType dynamic_range_type();
GType tone_map_type();
GType interpolation_type();
GType table_range_type();
GType primaries_mode_type();
GType transfer_mode_type();
GType chroma_filter_type();
GType dither_type();
GType clip_type();
GType limits_type();
GType cadence_type(bool with_auto);
GType motion_type();
GType psf_mode_type();
GType scan_override_type();
GType aspect_mode_type();
GType scale_method_type();
GType sync_on_type();
GType display_type();
GType units_type();
GType pattern_type();
GType edges_type();
GType rp219_patches_type();

}  // namespace itu
