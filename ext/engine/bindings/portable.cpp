// The engine in portable code, and the forecast, which must not depend on the CPU.
#include "engine/bindings/engine.hpp"

#include "engine/simd/portable.hpp"

#include "engine/bindings/factory.hpp"
#include "engine/questions/forecast.hpp"
