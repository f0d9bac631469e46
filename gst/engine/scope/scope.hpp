// Pictures in, and the face of an instrument out, as BGRx.
#pragma once

#include "engine/scope/displays.hpp"

namespace itu {

class Scope {
 public:
  static constexpr int kMaxSize = 8192;

  // A line that the picture lacks counts as its last.
  Scope(ChannelReader& channels, Size out, const ScopeOptions& options);

  void draw(const SourcePlanes& picture, const TargetPlanes& out);

 private:
  void add(DisplayType choice, const Region& region, const ScopeOptions& options);

  ChannelReader& channels_;
  RowSpan rows_;
  Graticule face_;
  std::vector<std::unique_ptr<Display>> displays_;
};

}  // namespace itu
