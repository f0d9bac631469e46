#include "file/read/demux/header_extras.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <string_view>
#include <utility>

#include "engine/dsp/line.hpp"

namespace itu::file {
namespace {

// This bounds the work. A day of fragments, at two a second, has fewer boxes than this.
constexpr int kMaxItems = 1'000'000;
constexpr std::uint64_t kUnknown32 = 0xffffffff;

// Reads big-endian numbers. Past the end of the file they are zero.
class Cursor {
 public:
  Cursor(const FileBytes& file, std::int64_t offset) : file_{file}, offset_{offset} {}

  [[nodiscard]] std::int64_t offset() const { return offset_; }
  Cursor& skip(std::int64_t bytes) {
    offset_ += bytes;
    return *this;
  }

  std::uint64_t number(int bytes) {
    std::array<std::uint8_t, 8> store{};
    const std::span digits = std::span{store}.first(bytes);
    file_.read(offset_, digits);
    offset_ += bytes;
    std::uint64_t value = 0;
    for (const std::uint8_t digit : digits) value = value << 8 | digit;
    return value;
  }
  std::int32_t signed32() { return static_cast<std::int32_t>(number(4)); }

  std::string fourcc() {
    const std::uint64_t code = number(4);
    return {static_cast<char>(code >> 24), static_cast<char>(code >> 16),
            static_cast<char>(code >> 8), static_cast<char>(code)};
  }

 private:
  const FileBytes& file_;
  std::int64_t offset_;
};

std::optional<Aperture> aperture(double stored_width, double stored_height, double x, double y,
                                 double width, double height) {
  const auto fits = [](double start, double length, double whole) {
    return whole <= kMaxDimension && length >= 1 && start >= 0 && start + length <= whole;
  };
  if (!fits(x, width, stored_width) || !fits(y, height, stored_height)) return std::nullopt;
  const auto whole = [](double value) { return static_cast<int>(value); };
  return Aperture{{whole(stored_width), whole(stored_height)},
                  {whole(x), whole(y), {whole(width), whole(height)}}};
}

// Returns nothing if every bit is set or more than a year, which is how writers mark an unknown
// length.
std::optional<Nanoseconds> length_of(std::uint64_t ticks, std::uint64_t timescale) {
  constexpr std::uint64_t kYear = 366 * 86400;
  if (timescale == 0 || ticks == kUnknown32 || ticks / timescale > kYear) return std::nullopt;
  return static_cast<Nanoseconds>(Int128{ticks} * kSecond / timescale);
}

// Walks the boxes of a QuickTime or MP4 file (ISO/IEC 14496-12).
class BoxReader {
 public:
  explicit BoxReader(const FileBytes& file) : file_{file} {}

  HeaderExtras read() {
    visit(0, file_.size, "");
    return std::move(extras_);
  }

 private:
  // What has been read so far of one track.
  struct Track {
    int id = 0;
    std::uint64_t timescale = 0;
    // The edit list's offset. It is parsed last, because it needs the timescale that follows it.
    std::optional<std::int64_t> edit_list;
    bool is_video = false;
    Size stored;
    std::optional<Aperture> clean_aperture;
  };

  // `path` is the types of the enclosing boxes, each after a slash.
  void visit(std::int64_t start, std::int64_t end, const std::string& path) {
    while (end - start >= 8 && --budget_ > 0) {
      Cursor box{file_, start};
      std::uint64_t size = box.number(4);
      const std::string type = box.fourcc();
      if (size == 1) size = box.number(8);
      if (size == 0) size = end - start;
      const bool is_box =
          size >= 8 && std::ranges::all_of(type, [](char c) { return (c & 0xff) >= ' '; });
      const bool overruns = size > static_cast<std::uint64_t>(end - start);
      if (path.empty()) {
        // Phones append private data to a complete movie, so only these types show a cut.
        extras_.is_cut_short = overruns && (type == "mdat" || type == "moof" || type == "moov");
        extras_.has_broken_fragment = !is_box && extras_.is_fragmented;
      }
      if (!is_box || overruns) return;
      start += static_cast<std::int64_t>(size);
      read_box(box, start, path, type);
    }
    if (path.empty() && start < end && budget_ > 0) extras_.is_cut_short = extras_.is_fragmented;
  }

  void read_box(Cursor box, std::int64_t end, const std::string& parent, const std::string& type) {
    static constexpr std::string_view kDescriptions = "/moov/trak/mdia/minf/stbl/stsd";
    const std::string path = parent + "/" + type;
    if (path == kDescriptions) {
      if (track_.is_video) visit(box.skip(8).offset(), end, path);
    } else if (parent == kDescriptions) {
      if (track_.stored != Size{}) return;
      track_.stored = {static_cast<int>(box.skip(24).number(2)), static_cast<int>(box.number(2))};
      visit(box.skip(50).offset(), end, path);
    } else if (parent.starts_with(kDescriptions)) {
      if (type == "clap") read_clean_aperture(box);
    } else if (kDescriptions.starts_with(path) || path == "/moov/trak/edts" ||
               path == "/moov/mvex") {
      extras_.is_fragmented |= type == "mvex";
      visit(box.offset(), end, path);
      if (type == "trak") end_track();
    } else if (path == "/moof") {
      if (box.skip(4).fourcc() == "mfhd") check_fragment_number(box.skip(4).number(4));
    } else if (!parent.empty()) {
      read_leaf_box(box, path);
    }
  }

  void read_leaf_box(Cursor box, const std::string& path) {
    // Version 1 of a box has times of 64 bits.
    const int time_bytes = box.number(4) >> 24 == 1 ? 8 : 4;
    if (path == "/moov/mvhd") {
      movie_timescale_ = box.skip(2 * time_bytes).number(4);
    } else if (path == "/moov/mvex/mehd") {
      extras_.fragmented_length = length_of(box.number(time_bytes), movie_timescale_);
    } else if (path == "/moov/trak/tkhd") {
      track_.id = box.skip(2 * time_bytes).signed32();
    } else if (path == "/moov/trak/mdia/mdhd") {
      track_.timescale = box.skip(2 * time_bytes).number(4);
    } else if (path == "/moov/trak/mdia/hdlr") {
      track_.is_video = box.skip(4).fourcc() == "vide";
    } else if (path == "/moov/trak/edts/elst") {
      track_.edit_list = box.offset() - 4;
    }
  }

  // The box gives the aperture's size, and the offset of its centre from the picture's centre.
  void read_clean_aperture(Cursor box) {
    std::array<double, 4> values{};
    for (double& value : values) {
      const double numerator = box.signed32();
      value = numerator / std::max(box.signed32(), 1);
    }
    const auto [width, height, right, down] = values;
    const Size stored = track_.stored;
    track_.clean_aperture = aperture(
        stored.width, stored.height, std::floor((stored.width - width) / 2 + right),
        std::floor((stored.height - height) / 2 + down), std::round(width), std::round(height));
  }

  std::vector<Edit> read_edits(Cursor box) {
    constexpr std::uint64_t kNormalSpeed = 0x10000;
    const int time_bytes = box.number(4) >> 24 == 1 ? 8 : 4;
    std::vector<Edit> edits;
    for (std::uint64_t count = box.number(4);
         count > 0 && box.offset() < file_.size && --budget_ > 0; --count) {
      Edit& edit = edits.emplace_back();
      edit.length = length_of(box.number(time_bytes), movie_timescale_).value_or(0);
      edit.media_start = length_of(box.number(time_bytes), track_.timescale);
      edit.changes_speed = box.number(4) != kNormalSpeed && edit.media_start;
    }
    return edits;
  }

  // Some writers number fragments in larger steps, so a gap counts only if other steps are one.
  void check_fragment_number(std::uint64_t number) {
    const std::uint64_t step = number - std::exchange(fragment_number_, number).value_or(number);
    saw_step_of_one_ |= step == 1;
    saw_larger_step_ |= step > 1 && step < kUnknown32;
    extras_.lacks_fragment = saw_step_of_one_ && saw_larger_step_;
  }

  void end_track() {
    extras_.tracks[track_.id] = {track_.clean_aperture, track_.edit_list
                                                            ? read_edits({file_, *track_.edit_list})
                                                            : std::vector<Edit>{}};
    track_ = {};
  }

  const FileBytes& file_;
  int budget_ = kMaxItems;
  std::uint64_t movie_timescale_ = 0;
  std::optional<std::uint64_t> fragment_number_;
  bool saw_step_of_one_ = false;
  bool saw_larger_step_ = false;
  Track track_;
  HeaderExtras extras_;
};

// A picture descriptor is a set of values with two-byte tags (SMPTE ST 377-1).
MxfPicture read_picture_descriptor(Cursor set, std::int64_t end, int& budget) {
  enum Tag : std::uint64_t {
    stored_height = 0x3202,
    stored_width = 0x3203,
    sampled_x = 0x3206,
    sampled_y = 0x3207,
    display_height = 0x3208,
    display_width = 0x3209,
    display_x = 0x320a,
    display_y = 0x320b,
    frame_layout = 0x320c,
    aspect_ratio = 0x320e,
  };
  MxfPicture picture;
  std::map<std::uint64_t, double> values;
  while (end - set.offset() >= 4 && --budget > 0) {
    const std::uint64_t tag = set.number(2);
    const auto length = static_cast<std::int64_t>(set.number(2));
    Cursor value = set;
    set.skip(length);
    if (tag == aspect_ratio) {
      const std::int32_t across = value.signed32();
      if (const std::int32_t down = value.signed32(); across > 0 && down > 0)
        picture.display_aspect = {across, down};
    } else if (tag >= stored_height && tag <= frame_layout) {
      values[tag] = length == 1 ? static_cast<double>(value.number(1)) : value.signed32();
    }
  }
  // Layouts 1 and 4, separate fields and segmented frame, give the heights of one field.
  const int fields = values[frame_layout] == 1 || values[frame_layout] == 4 ? 2 : 1;
  picture.display_rectangle = aperture(values[stored_width], fields * values[stored_height],
                                       values[sampled_x] + values[display_x],
                                       fields * (values[sampled_y] + values[display_y]),
                                       values[display_width], fields * values[display_height]);
  return picture;
}

}  // namespace

Nanoseconds QuickTimeTrack::trimmed() const {
  const auto first =
      std::ranges::find_if(edits, [](const Edit& edit) { return edit.media_start.has_value(); });
  return first != edits.end() ? first->media_start.value() : 0;
}

HeaderExtras read_quicktime_extras(const FileBytes& file) { return BoxReader{file}.read(); }

HeaderExtras read_mxf_extras(const FileBytes& file) {
  // The eighth byte of a key is a version, which does not change its meaning.
  constexpr std::uint64_t kLocalSet = 0x060e2b34025301;
  constexpr std::uint64_t kEssence = 0x060e2b34010201;
  // The generic, CDCI, RGBA and MPEG picture descriptors.
  constexpr std::array<std::uint64_t, 4> kPictures{0x0d01010101012700, 0x0d01010101012800,
                                                   0x0d01010101012900, 0x0d01010101015100};
  HeaderExtras extras;
  Cursor item{file, 0};
  for (int budget = kMaxItems; item.offset() < file.size && --budget > 0;) {
    const std::uint64_t family = item.number(8) >> 8;
    const std::uint64_t kind = item.number(8);
    std::uint64_t length = item.number(1);
    if (length > 0x88 || family >> 24 != kLocalSet >> 24 || family == kEssence) break;
    if (length >= 0x80) length = item.number(static_cast<int>(length - 0x80));
    if (length > static_cast<std::uint64_t>(file.size)) break;
    const Cursor value = item;
    item.skip(static_cast<std::int64_t>(length));
    if (family == kLocalSet && std::ranges::count(kPictures, kind) > 0)
      extras.pictures.push_back(read_picture_descriptor(value, item.offset(), budget));
  }
  return extras;
}

HeaderExtras read_avi_extras(const FileBytes& file) {
  HeaderExtras extras;
  Cursor chunk{file, 0};
  for (int budget = kMaxItems; chunk.fourcc() == "RIFF" && --budget > 0;) {
    const std::uint32_t size = __builtin_bswap32(static_cast<std::uint32_t>(chunk.number(4)));
    // A writer that could not seek back has left the size unknown.
    if (size == kUnknown32) break;
    extras.is_cut_short = chunk.skip(size).offset() > file.size;
    chunk.skip(size % 2);
  }
  return extras;
}

}  // namespace itu::file
