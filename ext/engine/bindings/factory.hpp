// Brings in every question for the instruction set being compiled.
#pragma once

#include "engine/questions/count.hpp"
#include "engine/questions/good_group.hpp"
#include "engine/questions/groups.hpp"
#include "engine/questions/list.hpp"
#include "engine/questions/local.hpp"
#include "engine/questions/sample.hpp"

namespace sbc::SBC_SIMD {

template <class Base, class Made, class... Arguments>
Base* make(Arguments... arguments) {
    return new Made(arguments...);
}

const Factory kFactory{make<Engine, Count>, make<LocalCounter, Local>, make<Sampler, Sample>,
                       make<Lister, List>,  make<GroupFinder, Groups>, make<GroupGuesser, GoodGroup>};

}  // namespace sbc::SBC_SIMD
