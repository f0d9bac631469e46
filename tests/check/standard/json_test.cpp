// Pins the spelling of values in reports, which other programs read.
#include "engine/base/json.hpp"

#include "support/test.hpp"

namespace {

TEST(standard, json_has_the_shortest_numbers_and_escapes_control_characters) {
  EXPECT_EQ(itu::json_members({{"a", 1e-4}, {"b", 1e5}, {"c", true}, {"\"\x1f", -1}}, " "),
            R"("a": 1e-04 "b": 1e+05 "c": true "\"\u001f": -1)");
  EXPECT_EQ(itu::formatted("{} {}", 1e-4, 1e5), "0.0001 100000");  // So {fmt} cannot do this.
}

}  // namespace
