// Ways round the faults of stock demuxers and decoders.
#pragma once

#include "common/quicktime_tags.hpp"

namespace tool {

// Once it knows a movie's length, qtdemux skips its short tracks. Version 1.22 also ends each track
// at that time in the media, which loses the end of a trimmed file. So it is shown a length of
// zero. `length` must outlast the run.
void hide_movie_length(GstPad* file, const MovieLength& length);

// matroskademux starts its segment at the first block, and moves it back if another track is
// earlier. That would lengthen a frame, so a stream's running time counts from the file's own zero.
void keep_matroska_origin(GstPad* stream);

// A decoder answers a gap before its first frame with caps that it has guessed, and a muxer would
// not take the true ones. So the stream's events wait for that frame.
void await_first_frame(GstPad* stream);

}  // namespace tool
