// The engine, compiled for AVX-512.
#include "engine/bindings/engine.hpp"

#if defined(__x86_64__)
#include "engine/simd/avx512.hpp"

#include "engine/bindings/factory.hpp"

#include "engine/simd/end_target.hpp"
#endif
