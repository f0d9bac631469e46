// Measures the light of HDR pictures, for MaxCLL and MaxFALL. A pixel's light is that of its
// largest channel. HLG is measured as a display of 1000 cd/m2 shows it.
#pragma once

#include <deque>

#include "engine/base/record.hpp"
#include "engine/base/thread_pool.hpp"
#include "engine/convert/light/kernels.hpp"
#include "engine/image/encoding.hpp"
#include "engine/image/row_graph.hpp"

namespace itu {

// The light of one picture, or of the brightest among several.
struct LightLevels {
  Luminance max_cll = 0;
  Luminance whole_frame_average = 0;
  // These edges enclose whatever is not black, as fractions of the picture's width and height.
  double left = 1;
  double top = 1;
  double right = 0;
  double bottom = 0;

  LightLevels& operator+=(const LightLevels& other);
  // The average leaves out a letterbox or a pillarbox that all the pictures have.
  [[nodiscard]] Luminance max_fall() const;
  // Returns true if metadata with these figures understates the light. Zero means "not stated".
  [[nodiscard]] bool exceeds(Luminance stated_cll, Luminance stated_fall) const;
  [[nodiscard]] Record record() const;
};

class LightMeter {
 public:
  // The encoding's transfer must be HLG or PQ.
  LightMeter(const Encoding& encoding, Size size, PictureStructure structure, ThreadPool& threads);

  LightLevels measure(const SourcePlanes& picture);

 private:
  struct Worker {
    RowGraph graph;
    StageInputs pixels;
    LightLevels found;
    // Light is added up in whole steps, so that the order of the rows makes no difference.
    std::int64_t sum = 0;
  };

  template <class T, class Real, class Steps>
  void measure_row(const Steps& steps, Worker& worker, int y) const;

  const LightKernels& kernels_ = kernels_of<LightKernels>();
  Size size_;
  ThreadPool& threads_;
  LightPath path_;
  SignalReading reading_;
  bool is_narrow_ = true;
  std::deque<Worker> workers_;
};

}  // namespace itu
