#include "conform/opening_captions.hpp"

#include <array>
#include <utility>

#include "common/file_source.hpp"
#include "elements/metas/captions.hpp"

namespace tool {
namespace {

// No caption waits and then stays on screen for longer than this.
constexpr itu::Nanoseconds kLookBack = 20 * itu::kSecond;

// These are the second bytes of CEA-608's control codes.
enum class Control {
  none = 0,
  resume_loading = 0x20,
  roll_up_2 = 0x25,
  roll_up_3 = 0x26,
  roll_up_4 = 0x27,
  paint_on = 0x29,
  erase_displayed = 0x2c,
  end_of_caption = 0x2f,
};

Control control_of(const itu::Triplet& pair) {
  return (pair[1] & 0x76) == 0x14 ? static_cast<Control>(pair[2] & 0x7f) : Control::none;
}

// Keeps the pairs of one field that made the two memories of a decoder what they are.
class PopOnMemory {
 public:
  void add(const itu::Triplet& pair) {
    // Control codes are sent twice, and a decoder obeys only the first.
    const bool is_repeat = std::exchange(last_, pair) == pair;
    const Control control = control_of(pair);
    if (control == Control::resume_loading) is_pop_on_ = true;
    if (control == Control::erase_displayed) {
      displayed_.clear();
    } else if (control == Control::paint_on ||
               (control >= Control::roll_up_2 && control <= Control::roll_up_4)) {
      *this = {};
    } else if (is_pop_on_ && control == Control::end_of_caption) {
      if (!is_repeat) displayed_ = std::exchange(loading_, {});
      displayed_.push_back(pair);
    } else if (is_pop_on_) {
      loading_.push_back(pair);
    }
  }

  void append_to(std::vector<itu::Triplet>& triplets) const {
    triplets.insert(triplets.end(), displayed_.begin(), displayed_.end());
    triplets.insert(triplets.end(), loading_.begin(), loading_.end());
  }

 private:
  std::vector<itu::Triplet> displayed_;
  std::vector<itu::Triplet> loading_;
  itu::Triplet last_{};
  bool is_pop_on_ = false;
};

}  // namespace

OpeningCaptions opening_captions(const InputFile& input, itu::Nanoseconds cut) {
  std::array<PopOnMemory, 2> fields;
  bool has_708 = false;
  const FileSource::LinkStreams link = [](const FileSource& source) {
    source.link(first_video(source.streams()), source.pipeline().pad("first", "sink").get());
  };
  const FileSource source{input,
                          "identity name=first ! fakesink",
                          link,
                          {std::max<itu::Nanoseconds>(cut - kLookBack, 0), cut}};
  source.pipeline().on_output_buffer("first", [&](GstPad* /*pad*/, const Owned<GstBuffer>& frame) {
    for (const itu::CaptionPacket& packet : itu::captions_of(frame.get())) {
      for (const itu::Triplet& triplet : itu::triplets_of(packet)) {
        if (itu::is_padding(triplet)) continue;
        const std::size_t type = triplet[0] & 3;
        if (type < fields.size()) fields.at(type).add(triplet);
        has_708 |= type >= fields.size();
      }
    }
  });
  source.pipeline().run({});

  OpeningCaptions result;
  for (const PopOnMemory& field : fields) field.append_to(result.triplets);
  if (!result.triplets.empty())
    result.changes.emplace_back(
        "The CEA-608 caption at the cut is sent again, so it appears a moment after the start.");
  if (has_708)
    result.changes.emplace_back("A CEA-708 caption that was sent before the cut is not shown.");
  return result;
}

}  // namespace tool
