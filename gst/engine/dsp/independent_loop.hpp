#pragma once

// Says that the next loop reads nothing that it writes. With more than a few lines, compilers make
// no vector code unless they are told so, and `__restrict` is lost when a function is inlined.
#if defined(__clang__)
#define ITU_INDEPENDENT_LOOP _Pragma("clang loop vectorize(assume_safety)")
#else
#define ITU_INDEPENDENT_LOOP _Pragma("GCC ivdep")
#endif
