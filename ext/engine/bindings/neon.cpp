// The engine, compiled for NEON.
#include "engine/bindings/engine.hpp"

#if defined(__aarch64__)
#include "engine/simd/neon.hpp"

#include "engine/bindings/factory.hpp"
#endif
