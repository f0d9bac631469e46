#include "convert/converter.hpp"

#include "convert/planner.hpp"
#include "standard/refusal.hpp"

namespace itu {

Converter::Converter(const Conversion& conversion, const Kernels& kernels)
    : graph_{kernels} {
  conversion.check();
  Planner planner{graph_, conversion};
  Quantizers components;
  for (int c = 0; c < kComponentCount; ++c) {
    if (conversion.out.layout.has(c)) components.at(c).emplace(graph_, planner.formula(c));
  }
  writers_ = make_writers(graph_, conversion.out.layout, conversion.size, components);
  // Otherwise a row is read whole before any of it is written.
  works_in_place_ = conversion.in.layout.info().format == conversion.out.layout.info().format &&
                    !conversion.in.layout.planes().empty() && !graph_.mixes_rows();
}

void Converter::convert(const SourcePlanes& source, const TargetPlanes& target, RowSpan rows) {
  graph_.start(source);
  for (int y = rows.first; y < rows.end; ++y) {
    for (const auto& writer : writers_) writer->write(target, y);
  }
}

std::string Converter::plan() const { return joined(graph_.steps(), "; "); }

}  // namespace itu
