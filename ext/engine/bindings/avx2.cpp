// The engine, compiled for AVX2.
#include "engine/bindings/engine.hpp"

#if defined(__x86_64__)
#include "engine/simd/avx2.hpp"

#include "engine/bindings/factory.hpp"

#include "engine/simd/end_target.hpp"
#endif
