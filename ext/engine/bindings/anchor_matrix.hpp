// The step from a pivot to its matrix in portable code, for searches that are written in Cython.
#pragma once

#include "engine/bindings/engine.hpp"
#include "engine/simd/portable.hpp"

#include "engine/matrix/gather.hpp"
