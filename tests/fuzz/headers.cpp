// Fuzzes our own parsers of crops, edit lists, stated sizes and caption tracks.
#include <algorithm>

#include "file/read/demux/header_extras.hpp"
#include "file/read/video/caption_track.hpp"
#include "fuzz/fuzz.hpp"

namespace {

void require_inside(const std::optional<itu::file::Aperture>& aperture) {
  if (!aperture) return;
  const auto& [stored, shown] = *aperture;
  fuzz::require(shown.x >= 0 && shown.size.width > 0 && shown.x + shown.size.width <= stored.width);
  fuzz::require(shown.y >= 0 && shown.size.height > 0 &&
                shown.y + shown.size.height <= stored.height);
}

}  // namespace

void fuzz::run(Input input) {
  using namespace itu::file;
  const std::span bytes = input.bytes(4096);
  const FileBytes file{std::ssize(bytes), [&](std::int64_t offset, std::span<std::uint8_t> into) {
                         require(offset >= 0);
                         const std::span rest = bytes.subspan(std::min(offset, std::ssize(bytes)));
                         std::ranges::copy(rest.first(std::min(rest.size(), into.size())),
                                           into.begin());
                       }};
  for (const auto& [id, track] : read_quicktime_extras(file).tracks) {
    require_inside(track.clean_aperture);
    require(track.trimmed() >= 0);
  }
  for (const MxfPicture& picture : read_mxf_extras(file).pictures)
    require_inside(picture.display_rectangle);
  static_cast<void>(read_avi_extras(file));

  for (const auto form :
       {CaptionTrackForm::triplets, CaptionTrackForm::boxed_cdp, CaptionTrackForm::ancillary}) {
    CaptionTrack track;
    track.add(form, bytes, 0);
    require(track.take_until(INT64_MAX).captions.size() % 3 == 0);
  }
}
