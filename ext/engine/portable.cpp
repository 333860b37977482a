// The kernels on the portable path, and the forecast, which must not depend on the CPU.
#include "portable.hpp"

#include "factory.hpp"
#include "forecast.hpp"
