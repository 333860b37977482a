// Goes back to the instructions that every CPU has, after avx2.hpp or avx512.hpp.
#pragma once

#if defined(__clang__)
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif
