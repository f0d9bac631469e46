#include "elements/convert/threaded_converter.hpp"

namespace itu {

Filter::Mode ThreadedConverter::configure(const Element& element, const Conversion& conversion,
                                          const VideoCaps& in, const VideoCaps& out,
                                          const ThreadSettings& settings,
                                          const std::optional<Scaling>& scaling) {
  if (conversion.changes_nothing() && (!scaling || scaling->changes_nothing()))
    return Filter::Mode::pass_through;
  if (!in.is_in_system_memory()) {
    throw Error{
        "The video is not in system memory, so it can only pass through. Download it first."};
  }
  structures_ = {in, out};
  scaler_.configure(conversion, scaling.value_or(Scaling::whole(in.frame_size(), in.frame_size())),
                    settings.n_threads);
  bool in_place = true;
  for (const PictureStructure structure : structures_.all()) {
    const Converter& converter = scaler_.plan(structure);
    in_place = in_place && converter.works_in_place();
    GST_INFO_OBJECT(element.gst(), "plan, on %d thread(s): %s", scaler_.thread_count(),
                    converter.plan().c_str());
  }
  return in_place ? Filter::Mode::process_in_place : Filter::Mode::process;
}

void ThreadedConverter::convert(const MappedFrame& in, const MappedFrame& out) {
  scaler_.run(structures_.of(in.buffer()), std::array{in.source()}, out.target());
}

}  // namespace itu
