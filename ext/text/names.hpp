// Numbers distinct texts in order of first appearance, and keeps them end to end in one block.
#pragma once

#include "fields.hpp"

namespace sbc {

class Names {
public:
    std::string text;
    std::vector<Word> ends{0};  // name i is text[ends[i]:ends[i + 1]]

    Index size() const { return Index(ends.size() - 1); }

    // Names wait in a queue while their slots are fetched, since each is likely a cache miss.
    // They must stay valid until `flush`.
    void queue(Text name) {
        const Word key = key_of(name);
        __builtin_prefetch(&slots_[home_of(key, name.size())]);
        queued_.push_back({name, key});
    }

    void flush(std::vector<Index>& numbers) {
        for (const Queued& next : queued_) numbers.push_back(number_of(next.name, next.key));
        queued_.clear();
    }

    Index add(Text name) { return number_of(name, key_of(name)); }

    void release_table() { slots_ = std::vector<Slot>(); }

private:
    struct Slot {
        Word key;
        Index length;
        Index number;  // from 1, and 0 while the slot is empty
    };
    struct Queued {
        Text name;
        Word key;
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

    std::size_t home_of(Word key, std::size_t length) const {
        return mixed(mixed(key) + length) & (slots_.size() - 1);
    }

    Index number_of(Text name, Word key) {
        std::size_t place = home_of(key, name.size());
        for (; slots_[place].number; place = (place + 1) & (slots_.size() - 1)) {
            const Slot& slot = slots_[place];
            if (slot.key == key && slot.length == name.size() &&
                (name.size() <= 8 || !std::memcmp(&text[ends[slot.number - 1]], name.data(), name.size())))
                return slot.number - 1;
        }
        text += name;
        ends.push_back(text.size());
        slots_[place] = {key, Index(name.size()), size()};
        if (size() > slots_.size() / 4 * 3) grow();
        return size() - 1;
    }

    void grow() {
        std::vector<Slot> old(2 * slots_.size());
        old.swap(slots_);
        for (std::size_t at = 0; at < old.size(); ++at) {
            const Slot &slot = old[at], &ahead = old[(at + 16) & (old.size() - 1)];
            __builtin_prefetch(&slots_[home_of(ahead.key, ahead.length)]);
            if (!slot.number) continue;
            std::size_t place = home_of(slot.key, slot.length);
            while (slots_[place].number) place = (place + 1) & (slots_.size() - 1);
            slots_[place] = slot;
        }
    }

    std::vector<Slot> slots_ = std::vector<Slot>(256);
    std::vector<Queued> queued_;
};

}  // namespace sbc
