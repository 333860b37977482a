// Brings in every kernel for the vector path being compiled.
#pragma once

#include "credits.hpp"
#include "sampling.hpp"
#include "search.hpp"

namespace sbc::SBC_PATH {

template <class Base, class Made, class... Arguments>
Base* make(Arguments... arguments) {
    return new Made(arguments...);
}

const Factory kFactory{make<Engine, Search>, make<Crediter, CreditSearch>, make<Sampler, SampledSearch>};

}  // namespace sbc::SBC_PATH
