// Reads, writes and compares the fields of any caps structure.
#pragma once

#include <gst/gst.h>

#include <string>
#include <vector>

#include "engine/base/rational.hpp"

namespace itu {

void set_caps_field(GstStructure* structure, const char* field, const char* value);
void set_caps_field(GstStructure* structure, const char* field, bool value);
// The numerator and the denominator must each fit in an int.
void set_caps_field(GstStructure* structure, const char* field, const Rational& value);

// A field that is missing, or is not one fixed boolean, counts as false.
bool is_caps_field_true(const GstStructure* structure, const char* field);

// Writes a fraction as caps do, such as "25/1".
std::string rate_text(const Rational& rate);

// Returns a field's value as a user would type it. The field must exist.
std::string field_text(const GstStructure* structure, const char* field);

// Describes each field that keeps the two from intersecting, as in "framerate is 48/1, not 50/1".
std::vector<std::string> conflicting_fields(const GstStructure* offered,
                                            const GstStructure* wanted);

// Returns the end of an error message: a colon, and the conflicts between the first structure of
// `offered` and the closest structure of `wanted`. It is empty if there are no conflicts.
std::string describe_caps_conflict(GstCaps* offered, GstCaps* wanted);

// Returns a field's string, or each string in its list. A missing field gives none.
std::vector<const char*> allowed_strings(const GstStructure* structure, const char* field);

}  // namespace itu
