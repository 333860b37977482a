// The plain data that all native code shares.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace sbc {

using Index = std::uint32_t;
using Word = std::uint64_t;
using Byte = std::uint8_t;
using Wide = unsigned __int128;

// A borrowed sparse matrix. An entry is 2 * neighbour + (1 if the edge is negative),
// and the entries of each list rise.
struct Lists {
    const Index* starts = nullptr;
    const Index* entries = nullptr;
    Index count = 0;

    const Index* begin(Index list) const { return entries + starts[list]; }
    const Index* end(Index list) const { return entries + starts[list + 1]; }
    Index length(Index list) const { return starts[list + 1] - starts[list]; }
    Index total() const { return starts[count]; }

    // For lists that come longest first: the first from `list` on with fewer than `size` entries.
    Index first_shorter(Index size, Index list = 0) const {
        const auto long_enough = [size](const Index& start) { return (&start)[1] - start >= size; };
        return Index(std::partition_point(starts + list, starts + count, long_enough) - starts);
    }
};

// A byte that another thread sets to call the work off.
struct Stop {
    const Byte* flag = nullptr;

    bool raised() const { return flag && __atomic_load_n(flag, __ATOMIC_RELAXED); }
};

// Scratch space on a cache line. It only grows, and forgets its contents when it does.
template <class T>
class Buffer {
public:
    T* reserve(std::size_t size) {
        if (size > capacity_ || !items_) grow(size);
        return items_.get();
    }
    T* data() const { return items_.get(); }
    T& operator[](std::size_t at) const { return items_.get()[at]; }

private:
    static constexpr std::align_val_t kLine{64};
    struct Release {
        void operator()(T* items) const { ::operator delete(items, kLine); }
    };

    __attribute__((noinline)) void grow(std::size_t size) {
        size = std::max(size, capacity_ + capacity_ / 2);
        items_.reset();
        capacity_ = 0;
        items_.reset(static_cast<T*>(::operator new(size * sizeof(T), kLine)));
        capacity_ = size;
        prefer_huge_pages();
    }

    // Random access over many small pages spends its time translating addresses.
    void prefer_huge_pages() const {
#ifdef MADV_HUGEPAGE
        constexpr std::uintptr_t kPage = 2 << 20;
        const auto begin = reinterpret_cast<std::uintptr_t>(items_.get());
        const auto first = (begin + kPage - 1) / kPage * kPage, end = begin + capacity_ * sizeof(T);
        if (end >= first + kPage) madvise(reinterpret_cast<void*>(first), end - first, MADV_HUGEPAGE);
#endif
    }

    std::unique_ptr<T, Release> items_;
    std::size_t capacity_ = 0;
};

template <class T>
constexpr T divide_up(T amount, std::size_t unit) {
    return static_cast<T>((amount + unit - 1) / unit);
}

}  // namespace sbc
