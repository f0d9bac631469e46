// Macros that declare tests for the Check framework, and expectations that print C++ values.
#pragma once

#include <check.h>
// Check's old name for ck_abort_msg collides with std::ios::fail and with our own fail().
#undef fail

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "engine/base/error.hpp"

namespace support {

using itu::formatted;

struct TestRegistration {
  // `suite` is a name from tests/check/meson.build. The test runs for each index below `loops`.
  TestRegistration(const char* suite, const TTest& test, int loops) noexcept;
};

// Sets a text that names the current case. Any failure that follows prints it.
void set_context(const std::string& context);
[[noreturn]] void fail(const char* file, int line, const std::string& message);
void run_guarded(void (*body)(int), int index);

template <class T>
std::string show(const T& value) {
  if constexpr (std::is_arithmetic_v<T> || std::is_convertible_v<T, std::string_view>) {
    return formatted("{}", value);
  } else if constexpr (requires { value.begin(); }) {
    std::string list;
    for (const auto& item : value) (list += ' ') += show(item);
    return formatted("{{{} }}", list.substr(0, 600));
  } else if constexpr (requires { static_cast<double>(value); }) {
    return formatted("{}", static_cast<double>(value));
  } else {
    return "?";
  }
}

inline void expect(bool holds, const char* file, int line, const char* what) {
  if (!holds) fail(file, line, what);
}

template <class T>
void expect_equal(const char* file, int line, const char* what, const T& got,
                  const std::type_identity_t<T>& wanted) {
  if (!(got == wanted))
    fail(file, line, formatted("{} is {}, not {}", what, show(got), show(wanted)));
}

void expect_near(const char* file, int line, const char* what, double got, double wanted,
                 double tolerance);

// Expects exactly one text, which contains every one of `parts`.
void expect_says(const char* file, int line, const std::vector<std::string>& texts,
                 const std::vector<std::string>& parts);

struct Difference;
void expect_picture(const char* file, int line, const Difference& found, int tolerance);

}  // namespace support

#define LOOP_TEST(suite, name, loops)                                                         \
  static void name(int index);                                                                \
  static const TTest name##_test{#name, [](int index) { support::run_guarded(name, index); }, \
                                 __FILE__, __LINE__};                                         \
  static const support::TestRegistration name##_registered{#suite, name##_test,               \
                                                           static_cast<int>(loops)};          \
  static void name([[maybe_unused]] int index)
#define TEST(suite, name) LOOP_TEST(suite, name, 1)

#define EXPECT(...) \
  support::expect(static_cast<bool>(__VA_ARGS__), __FILE__, __LINE__, #__VA_ARGS__)
#define EXPECT_EQ(got, ...) support::expect_equal(__FILE__, __LINE__, #got, got, __VA_ARGS__)
#define EXPECT_NEAR(got, wanted, tolerance) \
  support::expect_near(__FILE__, __LINE__, #got, got, wanted, tolerance)
#define EXPECT_SAYS(texts, ...) support::expect_says(__FILE__, __LINE__, texts, {__VA_ARGS__})
// Expects that no sample of two pictures differs by more than `tolerance` codes.
#define EXPECT_PICTURE(got, wanted, tolerance) \
  support::expect_picture(__FILE__, __LINE__, support::difference(got, wanted), tolerance)
