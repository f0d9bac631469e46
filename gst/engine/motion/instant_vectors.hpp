// Chooses, for each block of a picture between two others, the movement that passes through it.
#pragma once

#include "engine/motion/pair_motion.hpp"

namespace itu::motion {

struct Passage {
  Vector movement;        // It is fine, and goes all the way from the earlier picture to the later.
  bool is_noisy = false;  // The two pictures differ there by more than they have detail.
  float doubt = 0;        // This share of the block is made by a plain blend.
};

void choose_passages(const PairMotion& motion, const BlockMatcher& matcher, Phase phase,
                     Workers& workers, Grid<Passage>& passages);

}  // namespace itu::motion
