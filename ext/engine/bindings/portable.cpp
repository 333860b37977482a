// The engine in portable code, and the forecast, which must not depend on the CPU.
#include "engine/bindings/anchor_matrix.hpp"

#include "engine/bindings/factory.hpp"
#include "engine/questions/forecast.hpp"
