// The caps of a whole signal, digital or analogue, and of the pictures that it can carry.
#pragma once

#include <optional>

#include "elements/wrappers/owned.hpp"
#include "engine/image/pixel_layout.hpp"
#include "engine/standard/system.hpp"

namespace itu {

inline constexpr const char* kRasterType = "video/x-itu-raster";
inline constexpr const char* kAnalogueType = "video/x-itu-analog";

// 4:2:2 of 8 or 10 bits, with no alpha.
bool is_interface_layout(const PixelLayout& layout);
// In each such format, I422_10LE first. Without a `system`, at any size and rate.
Owned<GstCaps> interface_caps(const System* system = nullptr, Aspect aspect = {});

// With that system and its frame rate, or with any of the 25. `more` is further fields.
Owned<GstCaps> signal_caps(const char* type, const System* system, const std::string& more);

// A field that allows each of the names, with a comma before it.
std::string caps_list_field(const char* field, std::span<const std::string_view> names);

// The place among `names` of a fixed field's value. Empty if the field is missing. Throws Error
// if it is none of them.
std::optional<std::size_t> index_of_field_value(GstCaps* caps, const char* field,
                                                std::span<const std::string_view> names);

// Null if the caps name none. Throws Error if they name no system that has a signal.
const System* system_from_signal_caps(GstCaps* caps);

// Throws Error for one of BT.601's.
void require_signal(const System& system);

}  // namespace itu
