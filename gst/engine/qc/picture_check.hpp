// What a check of pictures gets for each frame, and the list of those checks. Each is in the file
// that its function names.
#pragma once

#include <memory>

#include "engine/base/thread_pool.hpp"
#include "engine/cadence/timecode_mapper.hpp"
#include "engine/qc/luma_picture.hpp"
#include "engine/qc/run_finder.hpp"
#include "engine/standard/hdr.hpp"
#include "engine/standard/system.hpp"

namespace itu::qc {

struct Format {
  Encoding encoding;
  Size size;                // This is the size of one buffer's picture.
  Rational rate;            // It is zero if the rate is variable.
  std::string best_system;  // A cure that needs a system conforms to this one.
  // These are the light levels of the HDR metadata. Zero means that one is not stated.
  Luminance max_cll = 0;
  Luminance max_fall = 0;
};

struct Frame {
  SourcePlanes planes;
  PictureStructure structure = PictureStructure::frame;
  std::optional<FieldOrder> order;  // Only two interleaved fields have one.
  bool repeats_field = false;       // Soft pull-down shows this frame for three fields.
  Place place;
  std::optional<RatedTimecode> timecode;
};

// A frame, with the measurements that several checks share.
struct Picture : Frame {
  const LumaPicture& luma;
  const LumaPicture& previous;  // This and the change mean nothing for the first frame.
  Change change;
  bool is_black = false;
};

class PictureCheck {
 public:
  PictureCheck() = default;
  PictureCheck(const PictureCheck&) = delete;
  PictureCheck& operator=(const PictureCheck&) = delete;
  virtual ~PictureCheck() = default;

  virtual void add(const Picture& picture) = 0;
  // Reports what is still going on.
  virtual void finish() = 0;
};

// The findings must outlive the check, and so must the format.
std::unique_ptr<PictureCheck> check_borders(const Format& format, Findings& findings);
std::unique_ptr<PictureCheck> check_fields(const Format& format, Findings& findings);
std::unique_ptr<PictureCheck> check_flashes(const Format& format, Findings& findings);
std::unique_ptr<PictureCheck> check_levels(const Format& format, Findings& findings,
                                           ThreadPool& threads);
std::unique_ptr<PictureCheck> check_repeats(Findings& findings);
std::unique_ptr<PictureCheck> check_stillness(Findings& findings);
std::unique_ptr<PictureCheck> check_timing(const Format& format, Findings& findings);
std::unique_ptr<PictureCheck> check_upconversion(const Format& format, Findings& findings);

}  // namespace itu::qc
