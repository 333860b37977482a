// Brings in every kernel for the instruction set being compiled.
#pragma once

#include "engine/questions/local_counts.hpp"
#include "engine/questions/sampling.hpp"
#include "engine/questions/count.hpp"

namespace sbc::SBC_SIMD {

template <class Base, class Made, class... Arguments>
Base* make(Arguments... arguments) {
    return new Made(arguments...);
}

const Factory kFactory{make<Engine, Search>, make<LocalCounter, LocalSearch>, make<Sampler, SampledSearch>};

}  // namespace sbc::SBC_SIMD
