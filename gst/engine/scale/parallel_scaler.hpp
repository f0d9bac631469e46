// Runs a conversion and a scaling on whole pictures, on several threads.
#pragma once

#include <map>
#include <tuple>

#include "engine/base/thread_pool.hpp"
#include "engine/scale/scaler.hpp"

namespace itu {

class ParallelScaler {
 public:
  // Forgets all plans. The conversion's size and structure are ignored. A `thread_count` of zero
  // means one thread for each core.
  void configure(const Conversion& conversion, const Scaling& scaling, unsigned thread_count);
  void stop();

  // Plans for one kind of picture, unless that is done already. Throws Error if it cannot be
  // converted.
  const Converter& plan(PictureStructure structure, SourceCount sources = SourceCount::one,
                        Opacity opacity = Opacity::any);

  // With two sources, the first gives the top field and the second the bottom field. This allocates
  // only if it has to plan.
  void run(PictureStructure structure, std::span<const SourcePlanes> sources,
           const TargetPlanes& target);

  [[nodiscard]] const Scaling& scaling() const { return scaling_; }
  [[nodiscard]] int thread_count() const { return threads_.count(); }

 private:
  Opacity opacity_of(PictureStructure structure, std::span<const SourcePlanes> sources);

  std::optional<Conversion> conversion_;
  Scaling scaling_;
  // Each worker has its own Converter.
  std::map<std::tuple<PictureStructure, SourceCount, Opacity>, std::vector<Converter>> converters_;
  std::map<PictureStructure, OpacityScanner> scanners_;
  ThreadPool threads_;
};

}  // namespace itu
