// Numbers distinct texts in order of first appearance, and keeps them end to end in one block.
#pragma once

#include "fields.hpp"

namespace sbc {

class alignas(64) Names {
public:
    Names() { grow(256); }

    std::string text;
    std::vector<Word> ends{0};  // name i is text[ends[i]:ends[i + 1]]

    Index size() const { return Index(ends.size() - 1); }

    // Appends each name's number. A slot is likely a cache miss, so several are fetched at once.
    void number(const std::vector<Text>& names, std::vector<Index>& numbers) {
        constexpr std::size_t kGroup = 32;
        numbers.resize(numbers.size() + names.size());
        Index* const out = numbers.data() + numbers.size() - names.size();
        for (std::size_t first = 0; first < names.size(); first += kGroup) {
            const std::size_t count = std::min(kGroup, names.size() - first);
            Hashed group[kGroup];
            for (std::size_t at = 0; at < count; ++at) {
                const Text name = names[first + at];
                const Word key = key_of(name), hash = hash_of(key, name.size());
                __builtin_prefetch(&slots_[hash & mask_]);
                group[at] = {name, key, hash};
            }
            for (std::size_t at = 0; at < count; ++at) out[first + at] = number_of(group[at]);
        }
    }

    void release_table() { slots_ = {}; }

private:
    struct Slot {
        Word key;
        Index length;
        Index number;  // from 1, and 0 while the slot is empty
    };
    struct Hashed {
        Text name;
        Word key, hash;
    };

    template <class T>
    static Word read(const char* at) {
        T value;
        std::memcpy(&value, at, sizeof value);
        return value;
    }

    static Word mixed(Word value) {
        const Wide product = Wide{value} * 0x9E3779B97F4A7C15;
        return Word(product) ^ Word(product >> 64);
    }

    // Up to eight bytes, the key and the length are the name itself. Above that, the key is a hash.
    static Word key_of(Text name) {
        const char* const at = name.data();
        const std::size_t size = name.size();
        if (size == 0) return 0;
        if (size < 4) return read<Byte>(at) | read<Byte>(at + size / 2) << 8 | read<Byte>(at + size - 1) << 16;
        if (size <= 8) return read<Index>(at) | read<Index>(at + size - 4) << 32;
        Word hash = 0;
        for (std::size_t from = 0; from + 8 < size; from += 8) hash = mixed(hash ^ read<Word>(at + from));
        return hash ^ read<Word>(at + size - 8);
    }

    static Word hash_of(Word key, std::size_t length) { return mixed(mixed(key) + length); }

    __attribute__((always_inline)) Index number_of(const Hashed& wanted) {
        const Text name = wanted.name;
        std::size_t place = wanted.hash & mask_;
        for (; slots_[place].number; place = (place + 1) & mask_) {
            const Slot& slot = slots_[place];
            if (slot.key == wanted.key && slot.length == name.size() &&
                (name.size() <= 8 || !std::memcmp(&text[ends[slot.number - 1]], name.data(), name.size())))
                return slot.number - 1;
        }
        return insert(wanted, place);
    }

    Index insert(const Hashed& wanted, std::size_t place) {
        text += wanted.name;
        ends.push_back(text.size());
        slots_[place] = {wanted.key, Index(wanted.name.size()), size()};
        if (size() > mask_ / 8 * 5) grow(2 * (mask_ + 1));
        return size() - 1;
    }

    // A slot's home is its old one or that plus the old size, so the writes stay in order.
    void grow(std::size_t capacity) {
        Buffer<Slot> old;
        std::fill_n(old.reserve(capacity), capacity, Slot{});
        std::swap(old, slots_);
        const std::size_t old_capacity = mask_ ? mask_ + 1 : 0;
        mask_ = capacity - 1;
        for (std::size_t at = 0; at < old_capacity; ++at) {
            if (!old[at].number) continue;
            std::size_t place = hash_of(old[at].key, old[at].length) & mask_;
            while (slots_[place].number) place = (place + 1) & mask_;
            slots_[place] = old[at];
        }
    }

    Buffer<Slot> slots_;
    std::size_t mask_ = 0;
};

}  // namespace sbc
