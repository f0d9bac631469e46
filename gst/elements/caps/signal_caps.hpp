// The caps of a whole signal with its blanking (a digital raster or an analogue waveform), and the
// caps of the pictures that such a signal can carry.
#pragma once

#include <optional>

#include "elements/wrappers/owned.hpp"
#include "engine/image/pixel_layout.hpp"
#include "engine/standard/system.hpp"

namespace itu {

inline constexpr const char* kRasterType = "video/x-itu-raster";
inline constexpr const char* kAnalogueType = "video/x-itu-analog";

// Returns true for the formats that the interface carries: Y'CbCr 4:2:2 of 8 or 10 bits, no alpha.
bool is_interface_layout(const PixelLayout& layout);
// These caps allow each such format, I422_10LE first. A null `system` allows any size and rate.
Owned<GstCaps> interface_caps(const System* system = nullptr, SystemVariant variant = {});

// `type` is kRasterType or kAnalogueType. A null `system` allows every system that has a raster.
// `more` holds further fields, each with a comma before it.
Owned<GstCaps> signal_caps(const char* type, const System* system, const std::string& more);

// Returns caps text that allows each of the names, such as ",field=(string){a,b}".
std::string caps_list_field(const char* field, std::span<const std::string_view> names);

// Returns the index in `names` of a fixed field's value, or nothing if the field is missing. Throws
// Error if the value is not in `names`.
std::optional<std::size_t> index_of_field_value(GstCaps* caps, const char* field,
                                                std::span<const std::string_view> names);

// Returns null if there is no `system` field. Throws Error unless it names a system with a raster.
const System* system_from_signal_caps(GstCaps* caps);

// Throws Error for a system that has no raster. Those are the three of BT.601.
void require_raster(const System& system);

}  // namespace itu
