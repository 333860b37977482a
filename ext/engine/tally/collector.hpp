// The buffer through which a kernel hands overlaps to a histogram.
#pragma once

#include "engine/simd/vectors.hpp"

namespace sbc::SBC_SIMD {

// Kernels keep the cursor in a register: they open it, pass it through `make_room` after each write,
// and close it. `Histogram::drain` takes the end of the values, and returns their start.
template <class Histogram, class Value, Index Capacity, Index Spare>
class Collector {
public:
    Value* open() const { return cursor_; }
    Value* limit() const { return values_.data() + Capacity; }
    void close(Value* cursor) { cursor_ = cursor; }

    Value* make_room(Value* cursor, const Value* limit) {
        return cursor < limit ? cursor : static_cast<Histogram*>(this)->drain(cursor);
    }

protected:
    Value* start() const { return values_.data(); }

private:
    Buffer<Value> values_;
    Value* cursor_ = values_.reserve(Capacity + Spare);
};

}  // namespace sbc::SBC_SIMD
