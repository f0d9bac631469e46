// Rows flow through a graph of stages. A stage makes one row when it is asked, from rows that it
// asks of earlier stages, and caches its last few rows. No stage holds a whole picture, so the work
// stays in the processor's cache.
#pragma once

#include <algorithm>
#include <bit>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "engine/dsp/backend.hpp"
#include "engine/image/pixel_layout.hpp"

namespace itu {

class Stage {
 public:
  Stage() = default;
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  virtual ~Stage() = default;

  void forget_rows() { std::ranges::fill(held_, -1); }

  // Marks this stage and its sources as used. Planning may add stages that nothing reads in the
  // end, and the description of the plan leaves those out.
  void mark_needed() {
    needed_ = true;
    for (Stage* source : sources_) source->mark_needed();
  }

  // Makes this stage and those before it keep any `count` successive rows.
  void keep_rows(int count) {
    if (count > static_cast<int>(held_.size())) {
      held_.assign(std::bit_ceil(static_cast<unsigned>(count)), -1);
      allocate(static_cast<int>(held_.size()));
    }
    if (!has_private_source_) {
      for (Stage* source : sources_) source->keep_rows(count);
    }
  }

 protected:
  void reads(Stage& source) { sources_.push_back(&source); }
  // Says that no other stage needs the rows of the source again, so it need not keep them.
  void has_private_source() { has_private_source_ = true; }

  int slot_holding(int y) {
    const int slot = y & (static_cast<int>(held_.size()) - 1);
    if (held_[slot] != y) {
      compute(y, slot);
      held_[slot] = y;
    }
    return slot;
  }

 private:
  friend class RowGraph;
  friend struct StageOutput;
  virtual void allocate(int slots) = 0;
  virtual void compute(int y, int slot) = 0;

  std::vector<int> held_{-1};
  std::vector<Stage*> sources_;
  int rank_ = 0;
  bool needed_ = false;
  bool has_private_source_ = false;
};

// A stage with one or more outputs, all lines of T.
template <class T>
class StageOf : public Stage {
 public:
  // The row is valid until this stage, or a later one, is asked for another row.
  T* row(int output, int y) { return line(output, slot_holding(y)).data(); }

 protected:
  StageOf(int width, int outputs) : width_{width}, outputs_{outputs}, lines_{width, outputs} {}
  [[nodiscard]] std::span<T> line(int output, int slot) const {
    return lines_.line(slot * outputs_ + output);
  }

 private:
  void allocate(int slots) final { lines_ = LineBuffer<T>{width_, slots * outputs_}; }

  int width_;
  int outputs_;
  LineBuffer<T> lines_;
};

// One output of a stage.
struct StageOutput {
  std::variant<StageOf<Sample>*, StageOf<WideSample>*> source;
  int output = 0;
  Size size;
  int spare_bits = 0;  // This many low bits are always zero.
  // The value of a step of one. Wide filters do not divide their sums, and make this smaller
  // instead.
  Rational unit = 1;

  // This is set if the samples are simply the codes of one plane, which a fused kernel can read
  // directly.
  struct Plane {
    int index;
    ElementType type;
  };
  std::optional<Plane> plane{};

  [[nodiscard]] bool is_narrow() const { return source.index() == 0; }
  [[nodiscard]] Stage& stage() const {
    return *std::visit([](Stage* stage) { return stage; }, source);
  }
  [[nodiscard]] int rank() const { return stage().rank_; }
  template <class T>
  [[nodiscard]] T* row(int y) const {
    return std::get<StageOf<T>*>(source)->row(output, y);
  }
};

// Fetches the same row from several stages. Later stages go first: a fetch can only displace rows
// of earlier stages, so all the lines are then valid together. Each line's last sample is repeated
// after its end.
class StageInputs {
 public:
  StageInputs() = default;
  explicit StageInputs(std::span<const StageOutput> signals) {
    for (const StageOutput& signal : signals) {
      signal.stage().mark_needed();
      order_.push_back({signal, order_.size()});
    }
    std::ranges::sort(order_, std::greater{}, [](const Entry& e) { return e.signal.rank(); });
  }

  template <class T, std::size_t Count>
  [[nodiscard]] std::array<const T*, Count> rows(int y) const {
    std::array<const T*, Count> lines{};
    for (const auto& [signal, place] : order_) {
      T* line = signal.template row<T>(y);
      line[signal.size.width] = line[signal.size.width - 1];
      lines[place] = line;
    }
    return lines;
  }

 private:
  struct Entry {
    StageOutput signal;
    std::size_t place;
  };
  std::vector<Entry> order_;
};

class RowGraph {
 public:
  template <class Kind, class... Arguments>
  Kind* add(Arguments&&... arguments) {
    auto stage = std::make_unique<Kind>(std::forward<Arguments>(arguments)...);
    Kind* added = stage.get();
    added->rank_ = static_cast<int>(stages_.size());
    stages_.push_back(std::move(stage));
    return added;
  }

  void start(const SourcePlanes& picture) {
    picture_ = picture;
    for (const auto& stage : stages_) stage->forget_rows();
  }

  [[nodiscard]] bool mixes_rows() const {
    return std::ranges::any_of(stages_, [](const auto& stage) { return stage->held_.size() > 1; });
  }
  [[nodiscard]] const SourcePlanes& picture() const { return picture_; }

  // Adds a step to the description of the plan, which goes to the debug log.
  void describe(const std::string& step, std::string_view back_end, const Stage* stage = nullptr) {
    steps_.emplace_back(step + " [" + std::string{back_end} + "]", stage);
  }
  void describe(const std::string& step, Backend backend) { describe(step, name_of(backend)); }
  void describe_last_stage(const std::string& step, Backend backend) {
    describe(step, name_of(backend), stages_.back().get());
  }
  [[nodiscard]] std::vector<std::string> steps() const {
    std::vector<std::string> needed;
    for (const auto& [step, stage] : steps_) {
      if (stage == nullptr || stage->needed_) needed.push_back(step);
    }
    return needed;
  }

 private:
  SourcePlanes picture_;
  std::vector<std::unique_ptr<Stage>> stages_;
  std::vector<std::pair<std::string, const Stage*>> steps_;
};

}  // namespace itu
