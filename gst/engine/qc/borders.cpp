// Finds letterbox, pillarbox and blanking. A dark scene also has black lines at its edges, so a
// border counts only if it ends in a sharp, straight edge that stays in one place.
#include <numeric>
#include <utility>

#include "engine/base/text.hpp"
#include "engine/qc/picture_check.hpp"

namespace itu::qc {
namespace {

enum Side { kTop, kBottom, kLeft, kRight, kSides };
// This has the depth of each side's border, in pixels.
using Margins = std::array<int, kSides>;

// A scaler blurs the edge of a border over so many pixels.
constexpr int kEdgeWidth = 3;

// Reads lines that run along one side of a picture.
class SideReader {
 public:
  SideReader(const LumaPlane& plane, Side side) : plane_{plane}, side_{side} {}

  // Returns the number of black lines, up to 40% of the picture.
  [[nodiscard]] int black_depth(double level) const {
    int depth = 0;
    while (5 * depth < 2 * extent() && mean(line(depth)) <= level) ++depth;
    return depth;
  }

  [[nodiscard]] bool has_edge_at(int depth, double level) const {
    constexpr double kLeastStep = 10;  // in 8-bit codes
    if (depth == 0 || 5 * depth >= 2 * extent() || depth + kEdgeWidth >= extent()) return false;
    const auto lit = std::ranges::count_if(
        line(depth + kEdgeWidth - 1), [&](std::uint8_t code) { return code > level + kLeastStep; });
    return 3 * lit > kSamples;
  }

 private:
  static constexpr int kSamples = 128;
  using Line = std::array<std::uint8_t, kSamples>;

  [[nodiscard]] int extent() const {
    return side_ < kLeft ? plane_.size().height : plane_.size().width;
  }
  [[nodiscard]] Line line(int depth) const {
    const int across = side_ == kTop || side_ == kLeft ? depth : extent() - 1 - depth;
    const int length = side_ < kLeft ? plane_.size().width : plane_.size().height;
    Line codes{};
    for (int i = 0; i < kSamples; ++i) {
      const int along = (2 * i + 1) * length / (2 * kSamples);
      codes[i] = side_ < kLeft ? plane_.row(across)[along] : plane_.row(along)[across];
    }
    return codes;
  }
  static double mean(const Line& codes) {
    return std::accumulate(codes.begin(), codes.end(), 0) / double{kSamples};
  }

  const LumaPlane& plane_;
  Side side_;
};

class BorderCheck final : public PictureCheck {
 public:
  BorderCheck(const Format& format, Findings& findings)
      : findings_{findings},
        size_{format.size},
        level_{kBlackCode + kCodesToWhite * findings.rules().black_level / 100} {
    least_.fill(static_cast<int>(findings.rules().framing_pixels));
    // BT.601's lines are longer than its picture, and its first and last lines are partly blank.
    if (size_.width == 720 && size_.height <= 576)
      least_ = {least_[0] + 4, least_[0] + 4, least_[0] + 12, least_[0] + 12};
  }

  void add(const Picture& picture) override {
    if (picture.is_black) return;
    Margins black{};
    Margins sharp{};
    for (const Side side : {kTop, kBottom, kLeft, kRight}) {
      const SideReader reader{picture.luma.full(), side};
      black[side] = reader.black_depth(level_);
      if (black[side] >= least_[side] && reader.has_edge_at(black[side], level_))
        sharp[side] = black[side];
    }
    drop_lone_bars(sharp);
    const double seconds = in_seconds(picture.place.end - picture.place.start);
    seconds_seen_ += seconds;

    if (found_ && !found_->is_within(black)) end_found();
    if (candidate_ && !candidate_->is_within(black)) candidate_.reset();
    if (sharp != Margins{} && !(found_ && found_->includes(sharp))) {
      if (!candidate_ || !candidate_->includes(sharp)) {
        // A dark scene may have hidden some of the same borders until now.
        const bool adds_side = candidate_ && Border{{}, sharp}.includes(candidate_->margins);
        if (!adds_side) candidate_ = Border{{picture.place, picture.place}, sharp, last_};
        candidate_->margins = sharp;
      }
      candidate_->seconds_sharp += seconds;
    }
    for (std::optional<Border>* border : {&found_, &candidate_}) {
      if (*border) (*border)->last = picture.place;
    }
    if (candidate_ && candidate_->seconds_sharp > findings_.rules().framing_seconds - 0.002)
      accept_candidate();
    last_ = picture.place;
  }

  // A clip that is shorter than the rule asks for can still have borders throughout.
  void finish() override {
    if (candidate_ && candidate_->seconds_sharp > 0.75 * seconds_seen_) accept_candidate();
    end_found();
  }

 private:
  struct Border : Passage {
    Margins margins{};
    Place before{};  // This is the frame before the first.
    double seconds_sharp = 0;

    // Subtitles or a logo may lie in one of two opposite bars.
    [[nodiscard]] bool is_within(const Margins& black) const {
      const auto holds = [&](Side side, Side opposite) {
        const auto is_black = [&](Side one) { return black[one] >= margins[one] - tolerance(one); };
        return is_black(side) || (margins[opposite] > 0 && is_black(opposite));
      };
      return holds(kTop, kBottom) && holds(kBottom, kTop) && holds(kLeft, kRight) &&
             holds(kRight, kLeft);
    }
    // Returns true if each of those edges is one of this border's.
    [[nodiscard]] bool includes(const Margins& edges) const {
      return std::ranges::all_of(std::array{kTop, kBottom, kLeft, kRight}, [&](Side side) {
        return edges[side] == 0 || std::abs(edges[side] - margins[side]) <= tolerance(side);
      });
    }
    [[nodiscard]] int tolerance(Side side) const { return std::min(margins[side] / 2, kEdgeWidth); }
  };

  [[nodiscard]] bool is_bar(const Margins& margins, int side) const {
    constexpr double kWidestBlanking = 0.015;
    return margins.at(side) > kWidestBlanking * (side < kLeft ? size_.height : size_.width);
  }

  // A wide bar on only one side is a part of the scene, such as a wall or the night sky.
  void drop_lone_bars(Margins& margins) const {
    for (int side = 0; side < kSides; ++side) {
      const int extent = side < kLeft ? size_.height : size_.width;
      if (20 * margins.at(side) > extent && margins.at(side ^ 1) == 0) margins.at(side) = 0;
    }
  }

  void accept_candidate() {
    if (found_) found_->last = candidate_.value().before;
    end_found();
    found_ = std::exchange(candidate_, {});
    report(found_.value(), true);
  }

  void end_found() {
    if (found_) report(*found_, false);
    found_.reset();
  }

  void report(const Border& border, bool is_ongoing) {
    const Margins& margins = border.margins;
    const Size active{size_.width - margins[kLeft] - margins[kRight],
                      size_.height - margins[kTop] - margins[kBottom]};
    const bool has_letterbox = is_bar(margins, kTop) && is_bar(margins, kBottom);
    const bool has_pillarbox = is_bar(margins, kLeft) && is_bar(margins, kRight);
    const char* kind = has_letterbox && has_pillarbox ? "a letterbox and a pillarbox"
                       : has_letterbox                ? "a letterbox"
                       : has_pillarbox                ? "a pillarbox"
                                                      : "blanking at its edges";
    findings_.add(
        {.check = Check::framing,
         .size = 100.0 * active.width * active.height / size_.width / size_.height,
         .unit = "%",
         .message = formatted("The frame has {}, and the active picture is {}x{} at {},{}.", kind,
                              active.width, active.height, margins[kLeft], margins[kTop]),
         .is_ongoing = is_ongoing},
        border);
  }

  Findings& findings_;
  Size size_;
  double level_;  // A line whose mean is at most this code is black.
  Margins least_{};
  std::optional<Border> found_;
  std::optional<Border> candidate_;
  Place last_;
  double seconds_seen_ = 0;
};

}  // namespace

std::unique_ptr<PictureCheck> check_borders(const Format& format, Findings& findings) {
  return std::make_unique<BorderCheck>(format, findings);
}

}  // namespace itu::qc
