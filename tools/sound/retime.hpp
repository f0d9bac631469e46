// Changes the speed of sound, so that it follows a picture that is played faster or slower.
#pragma once

#include "sound/sound_file.hpp"

namespace tool {

enum class Pitch { keep, follow };

// `speed` is within a few percent of 1. The result's length is that of `sound` divided by it.
SoundFile retimed(const SoundFile& sound, const itu::Rational& speed, Pitch pitch,
                  Console& console);

}  // namespace tool
