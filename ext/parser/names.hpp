// Numbers distinct texts in order of first appearance, and keeps them end to end in one block.
//
// Names are found in a hash table. Whole numbers that lie close together, as ids mostly do, move to
// a plain list by their value, which is quicker and several times smaller.
#pragma once

#include <cstdlib>

#include "parser/fields.hpp"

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
            Wanted group[kGroup];
            for (std::size_t at = 0; at < count; ++at) {
                Wanted& wanted = group[at] = {names[first + at], value_of(names[first + at])};
                if (wanted.value < reach_)
                    __builtin_prefetch(&listed_[wanted.value]);
                else
                    __builtin_prefetch(&slots_[hash(wanted) & mask_]);
            }
            for (std::size_t at = 0; at < count; ++at) out[first + at] = number_of(group[at]);
        }
    }

    void release_table() { slots_ = {}, listed_.reset(); }

private:
    struct Slot {
        Word key;
        Index length;
        Index number;  // from 1, and 0 while the slot is empty
    };
    struct Wanted {
        Text name;
        Index value;
        Word key = 0, hash = 0;  // only for a name that is not listed
    };
    struct Free {
        void operator()(Index* numbers) const { std::free(numbers); }
    };

    static constexpr Index kNoValue = ~Index{0};
    static constexpr Word kSpread = 8;  // the list has at most this many places for each name

    Text name_of(Index number) const { return {text.data() + ends[number], ends[number + 1] - ends[number]}; }

    // Only the usual spelling has a value, since 007 is not 7.
    static Index value_of(Text name) {
        if (name.empty() || name.size() > 9 || (name[0] == '0' && name.size() > 1)) return kNoValue;
        Index value = 0;
        for (const char letter : name) {
            if (letter < '0' || letter > '9') return kNoValue;
            value = 10 * value + (letter - '0');
        }
        return value;
    }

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

    static Word hash(Wanted& wanted) {
        wanted.key = key_of(wanted.name);
        return wanted.hash = hash_of(wanted.key, wanted.name.size());
    }

    __attribute__((always_inline)) Index number_of(const Wanted& wanted) {
        const Text name = wanted.name;
        if (wanted.value < reach_) {
            Index& number = listed_[wanted.value];
            return (number ? number : number = append(name)) - 1;
        }
        std::size_t place = wanted.hash & mask_;
        for (; slots_[place].number; place = (place + 1) & mask_) {
            const Slot& slot = slots_[place];
            if (slot.key == wanted.key && slot.length == name.size() &&
                (name.size() <= 8 || !std::memcmp(&text[ends[slot.number - 1]], name.data(), name.size())))
                return slot.number - 1;
        }
        slots_[place] = {wanted.key, Index(name.size()), append(name)};
        if (++hashed_ > mask_ / 8 * 5) make_room();
        return size() - 1;
    }

    // Returns the name's number from 1.
    Index append(Text name) {
        text += name;
        ends.push_back(text.size());
        return size();
    }

    // Lengthens the list if that would take in most of the hashed names.
    __attribute__((noinline)) void make_room() {
        const Index reach = Index(std::min<Word>(kSpread * size(), kNoValue));
        Index beyond = 0;
        for (Index number = 0; number < size(); ++number) beyond += value_of(name_of(number)) >= reach;
        if (beyond < hashed_ / 2) relist(reach);
        grow(2 * (mask_ + 1));
    }

    void relist(Index reach) {
        listed_.reset();
        reach_ = hashed_ = 0;
        listed_.reset(static_cast<Index*>(std::calloc(reach, sizeof(Index))));  // unused pages stay free
        if (!listed_) throw std::bad_alloc();
        reach_ = reach;
        std::fill_n(slots_.data(), mask_ + 1, Slot{});
        for (Index number = 0; number < size(); ++number) {
            const Text name = name_of(number);
            if (const Index value = value_of(name); value < reach)
                listed_[value] = number + 1;
            else {
                put({key_of(name), Index(name.size()), number + 1});
                ++hashed_;
            }
        }
    }

    void put(const Slot& slot) {
        std::size_t place = hash_of(slot.key, slot.length) & mask_;
        while (slots_[place].number) place = (place + 1) & mask_;
        slots_[place] = slot;
    }

    // A slot's home is its old one or that plus the old size, so the writes stay in order.
    void grow(std::size_t capacity) {
        Buffer<Slot> old;
        std::fill_n(old.reserve(capacity), capacity, Slot{});
        std::swap(old, slots_);
        const std::size_t old_capacity = mask_ ? mask_ + 1 : 0;
        mask_ = capacity - 1;
        for (std::size_t at = 0; at < old_capacity; ++at)
            if (old[at].number) put(old[at]);
    }

    Buffer<Slot> slots_;
    std::unique_ptr<Index[], Free> listed_;  // by value: the number from 1, or 0
    std::size_t mask_ = 0;
    Index hashed_ = 0, reach_ = 0;
};

}  // namespace sbc
