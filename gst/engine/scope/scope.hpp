// The entry point of the scope. It takes pictures, and draws one or four displays of them as BGRx.
#pragma once

#include "engine/scope/displays.hpp"

namespace itu {

class Scope {
 public:
  static constexpr int kMaxSize = 8192;

  // If `options.line` is beyond the picture, the last line is shown.
  Scope(ChannelReader& channels, Size out, const ScopeOptions& options);

  void draw(const SourcePlanes& picture, const TargetPlanes& out);

 private:
  void add(DisplayType choice, const Region& region, const ScopeOptions& options);

  ChannelReader& channels_;
  RowSpan rows_;
  Graticule graticule_;
  std::vector<std::unique_ptr<Display>> displays_;
};

}  // namespace itu
