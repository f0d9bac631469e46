#include "check/dsp/kernel_call.hpp"

#ifdef HAVE_HIGHWAY
#include <hwy/targets.h>
#endif

#include "support/test.hpp"

namespace kernel_test {
namespace {

void compare_with_scalar(Backend backend, const std::string& name, void (*family)(KernelCall&)) {
  std::vector<int> widths{1920, 2047, 2049, 4100, 4100, 4100};
  for (int width = 1; width <= 200; ++width) widths.push_back(width);
  unsigned seed = 0;
  for (const int width : widths) {
    support::set_context(formatted("{}, width {}, seed {}", name, width, ++seed));
    KernelCall wanted{Backend::scalar, width, seed};
    KernelCall got{backend, width, seed};
    family(wanted);
    family(got);
    EXPECT(got.outcome() == wanted.outcome());
  }
}

}  // namespace

AffineMap random_map(Random& random, int terms, int depth, int spare_bits) {
  const Range range = random.coin() ? Range::full : Range::limited;
  AffineMap map{
      {}, Rational{(1 << depth) + random.between(0, 1), 2}, video_data_limits(range, depth)};
  const Rational scale = Rational::power_of_two(depth - 16);
  const int denominator = random.pick(std::array{219, 876 * 896, 7152 * 9278, 1 << 12});
  for (int i = 0; i < terms; ++i) {
    const Rational gain{random.between(-denominator, denominator) * Int128{3} / 2, denominator};
    map.terms.push_back({scale * (i == 0 && random.coin() ? Rational{1} : gain), spare_bits});
  }
  return map;
}

void expect_scalar_bits(void (*family)(KernelCall&)) {
  compare_with_scalar(Backend::orc, "orc", family);
#ifdef HAVE_HIGHWAY
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    compare_with_scalar(Backend::highway, hwy::TargetName(target), family);
  }
#endif
}

}  // namespace kernel_test
