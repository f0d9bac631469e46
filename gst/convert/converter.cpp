#include "convert/converter.hpp"

#include "convert/planner.hpp"
#include "standard/refusal.hpp"

namespace itu {

Converter::Converter(const Conversion& conversion, const Kernels& kernels)
    : height_{conversion.size.height}, graph_{kernels} {
  conversion.check();
  Planner planner{graph_, conversion};
  Quantizers components;
  for (int c = 0; c < kComponentCount; ++c) {
    if (conversion.out.layout.has(c)) components.at(c).emplace(graph_, planner.formula(c));
  }
  writers_ = make_writers(graph_, conversion.out.layout, conversion.size, components);
}

void Converter::convert(const SourcePlanes& source, const TargetPlanes& target) {
  graph_.start(source);
  for (int y = 0; y < height_; ++y) {
    for (const auto& writer : writers_) writer->write(target, y);
  }
}

std::string Converter::plan() const { return joined(graph_.steps(), "; "); }

}  // namespace itu
