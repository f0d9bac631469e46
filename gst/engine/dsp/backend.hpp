// The back ends that run line kernels, and the choice among them.
//
// Each feature keeps its kernels in a table of its own, in its kernels/ folder. The table's make()
// fills it with the scalar kernels, which define the results. ORC and then Highway replace the
// kernels that they run faster, and must give the same bits.
//
// In a kernel's parameters, a span gives the number of elements to produce, and nothing beyond it
// is written. A bare pointer is a line (see line.hpp) with as many elements as the kernel needs.
#pragma once

#include <array>
#include <string_view>

#include "engine/dsp/line.hpp"

namespace itu {

// In order from the slowest to the fastest.
enum class Backend { scalar, orc, highway };

#ifdef HAVE_HIGHWAY
inline constexpr bool kHasHighway = true;
#else
inline constexpr bool kHasHighway = false;
#endif

std::string_view name_of(Backend backend);

// The back end that GST_ITU_BACKEND names, or else the fastest. Throws Error for an unknown name.
Backend chosen_backend();

// False where a security policy forbids code that is generated at run time, as ORC's is.
bool may_execute_memory();

inline bool uses_orc(Backend backend) { return backend >= Backend::orc && may_execute_memory(); }

// A kernel with the back end that supplied it, which the debug log and the benchmarks report.
template <class Signature>
struct Kernel {
  Signature* run = nullptr;
  Backend backend = Backend::scalar;
};

// A feature's table of kernels. It is made on first use, for the widest vectors of the processor.
template <class Table>
const Table& kernels_of(Backend backend = chosen_backend()) {
  static const std::array tables{Table::make(Backend::scalar), Table::make(Backend::orc),
                                 Table::make(Backend::highway)};
  return tables.at(static_cast<std::size_t>(backend));
}

// Compiles a kernel that is written as a plain loop for the compiler's baseline instruction set.
// ForThisTarget in vectors-inl.hpp does the same for each instruction set of Highway.
template <auto Loop>
struct ForBaseline {
  static constexpr auto run = Loop;
};

}  // namespace itu
