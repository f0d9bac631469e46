#include "elements/convert/converting_filter.hpp"

namespace itu {

Filter::Work ConvertingFilter::plan(Conversion conversion, const VideoCaps& in,
                                    const VideoCaps& out, const ThreadSettings& threads) {
  converters_.clear();
  if (conversion.changes_nothing()) return Work::pass_through;
  if (!in.is_in_system_memory()) {
    throw Error{
        "The video is not in system memory, so it can only pass through. Download it first."};
  }
  structures_ = {in, out};
  workers().configure(threads.n_threads, conversion.size.height);
  bool in_place = true;
  for (const PictureStructure structure : structures_.all()) {
    conversion.structure = structure;
    std::deque<Converter>& each = converters_[structure];
    while (std::ssize(each) < workers().count()) each.emplace_back(conversion);
    in_place = in_place && each[0].works_in_place();
    GST_INFO_OBJECT(gst(), "plan, on %d thread(s): %s", workers().count(), each[0].plan().c_str());
  }
  return in_place ? Work::process_in_place : Work::process;
}

void ConvertingFilter::process(const MappedFrame& in, const MappedFrame& out) {
  auto& each = converters_.at(structures_.of(in.buffer()));
  workers().run(
      [&](int worker, RowSpan band) { each[worker].convert(in.source(), out.target(), band); });
}

}  // namespace itu
