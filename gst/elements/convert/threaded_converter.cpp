#include "elements/convert/threaded_converter.hpp"

namespace itu {

Filter::Mode ThreadedConverter::configure(const Element& element, Conversion conversion,
                                          const VideoCaps& in, const VideoCaps& out,
                                          const ThreadSettings& settings) {
  converters_.clear();
  if (conversion.changes_nothing()) return Filter::Mode::pass_through;
  if (!in.is_in_system_memory()) {
    throw Error{
        "The video is not in system memory, so it can only pass through. Download it first."};
  }
  structures_ = {in, out};
  threads_.configure(settings.n_threads, conversion.size.height);
  bool in_place = true;
  for (const PictureStructure structure : structures_.all()) {
    conversion.structure = structure;
    std::deque<Converter>& per_worker = converters_[structure];
    while (std::ssize(per_worker) < threads_.count()) per_worker.emplace_back(conversion);
    in_place = in_place && per_worker[0].works_in_place();
    GST_INFO_OBJECT(element.gst(), "plan, on %d thread(s): %s", threads_.count(),
                    per_worker[0].plan().c_str());
  }
  return in_place ? Filter::Mode::process_in_place : Filter::Mode::process;
}

void ThreadedConverter::convert(const MappedFrame& in, const MappedFrame& out) {
  auto& per_worker = converters_.at(structures_.of(in.buffer()));
  threads_.run([&](int worker, RowSpan band) {
    per_worker[worker].convert(in.source(), out.target(), band);
  });
}

void ThreadedConverter::stop() {
  threads_.stop();
  converters_.clear();
}

}  // namespace itu
