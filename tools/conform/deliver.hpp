// Takes one input through all the steps of gst-itu conform:
//
//   1. Look at the input, and refuse what cannot be done.       plan.hpp
//   2. If the sound must be processed, do that first.           programme_sound.hpp
//   3. Conform the video and write the movie.                   write_job.hpp
//   4. For --legalize, measure the movie, and repeat step 3.    codec_headroom.hpp
//   5. Read the movie back, say what it is, and give it its name.
#pragma once

#include "conform/request.hpp"

namespace tool {

struct Delivery {
  fs::path name;
  // If this is not empty, the movie has been written but fails, and this says why.
  std::string fault;
  fs::path older;  // This is the numbered name that an older file of this name got, or empty.
};

// Throws itu::Error, and then leaves no file.
Delivery deliver(const Request& request, const InputFile& given);

}  // namespace tool
