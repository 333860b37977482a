// The kernels on the portable path, and the forecast, which must not depend on the CPU.
#include "engine/simd/portable.hpp"

#include "engine/factory.hpp"
#include "engine/forecast.hpp"
