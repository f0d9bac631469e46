// A producer writes the codes of one row. It is a Quantizer for one component, or a fused kernel
// for several.
#pragma once

#include <bitset>
#include <functional>
#include <memory>

#include "engine/image/pack.hpp"

namespace itu {

class Producer {
 public:
  Producer() = default;
  Producer(const Producer&) = delete;
  Producer& operator=(const Producer&) = delete;
  virtual ~Producer() = default;

  // `y` counts the rows of the producer's own components.
  virtual void run(int y, const RowTargets& targets) = 0;
};

// `run(y, targets)` does the work of Producer::run().
template <class Run>
std::unique_ptr<Producer> producer_of(Run run) {
  class Adapter final : public Producer {
   public:
    explicit Adapter(Run run) : run_{std::move(run)} {}
    void run(int y, const RowTargets& targets) override { run_(y, targets); }

   private:
    Run run_;
  };
  return std::make_unique<Adapter>(std::move(run));
}

// A producer, and the components that it makes. They all have the same vertical subsampling.
struct RowStep {
  std::unique_ptr<Producer> producer;
  std::bitset<kComponentCount> components;
  bool packs = false;  // The producer writes the bytes of plane 0 itself.
  // If this is set, it can write many rows of the components' own plane in one call. It returns
  // false, and writes nothing, if those rows do not follow each other in memory.
  std::function<bool(RowSpan rows, const TargetPlanes& target)> run_at_once{};
};

}  // namespace itu
