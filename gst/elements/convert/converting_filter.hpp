// The base of the filters that run a Conversion.
#pragma once

#include <deque>
#include <map>

#include "elements/base/filter.hpp"
#include "elements/caps/picture_structures.hpp"
#include "engine/convert/converter.hpp"

namespace itu {

class ConvertingFilter : public Filter {
 public:
  using Filter::Filter;
  static Owned<GstCaps> template_caps() { return raw_video_caps(); }

 protected:
  // Plans it for every structure that the caps allow.
  Work plan(Conversion conversion, const VideoCaps& in, const VideoCaps& out,
            const ThreadSettings& threads);

 private:
  void process(const MappedFrame& in, const MappedFrame& out) final;
  void stop() final { converters_.clear(); }

  PictureStructures structures_;
  std::map<PictureStructure, std::deque<Converter>> converters_;  // one for each worker
};

}  // namespace itu
