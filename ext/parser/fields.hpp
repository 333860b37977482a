// Splits one row of text into trimmed fields, with CSV quoting.
//
// The text must end with '\n', the only line end, which spares the loops a test for the end.
#pragma once

#include <cstring>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "common/lists.hpp"

namespace sbc {

using Text = std::string_view;

constexpr bool kLittleEndian = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;

enum class Row { empty, comment, fields, unfinished, broken_quote };

struct Dialect {
    char separator;  // ' ' stands for any run of spaces and tabs
    bool comments;
    Index most_fields;  // the last of these takes the rest of the line
    bool quotes;
};

class RowSplitter {
public:
    explicit RowSplitter(Dialect dialect) : dialect_(dialect) {
        ends_field_[Byte('\n')] = ends_field_[Byte(dialect.separator)] = true;
        if (dialect.separator == ' ') ends_field_[Byte('\t')] = true;
    }

    std::vector<Text> fields;  // without the empty ones at the end; a comment is one field
    Index lines = 0;           // that the row took

    // Reads the row at `at` and moves past it, unless it is unfinished or broken.
    Row split(const char*& at, const char* end) {
        fields.clear();
        lines = 1;
        const char* next = at;
        if (end - next > 3 && !std::memcmp(next, "\xEF\xBB\xBF", 3)) next += 3;  // files joined end to end
        next = after_blanks(next);
        if (dialect_.comments && (*next == '#' || *next == '%')) {
            const char* const stop = line_end(next, end);
            fields.push_back(trimmed(next, stop));
            at = stop + 1;
            return Row::comment;
        }
        if (!split_unquoted(next, end))
            if (const Row outcome = split_any(next, end); outcome != Row::fields) return outcome;
        at = next + 1;
        while (!fields.empty() && fields.back().empty()) fields.pop_back();
        return fields.empty() ? Row::empty : Row::fields;
    }

    // Holds the fields that had doubled quotes, and so are no part of the text.
    std::deque<std::string> unescaped;

private:
    // Both of these leave `at` on the row's line end.
    Row split_any(const char*& at, const char* end) {
        for (fields.clear();; at = after_blanks(at + 1)) {
            const Row outcome = *at == '"' && dialect_.quotes ? read_quoted(at, end) : read_plain(at, end);
            if (outcome != Row::fields || *at == '\n') return outcome;
        }
    }

    // Most rows have no quotes. Their separators are found eight bytes at a time, so that no field
    // has to wait for the end of the one before it. Returns false for any other row.
    bool split_unquoted(const char*& at, const char* end) {
        if (dialect_.separator == ' ' || dialect_.most_fields != ~Index{0}) return false;
        const char* begin = at;
        for (const char* word = at; kLittleEndian && end - word >= 8; word += 8) {
            Word bytes;
            std::memcpy(&bytes, word, 8);
            if (bytes_equal_to(bytes, '"')) return false;
            for (Word marks = bytes_equal_to(bytes, dialect_.separator) | bytes_equal_to(bytes, '\n'); marks;
                 marks &= marks - 1) {
                const char* const stop = word + __builtin_ctzll(marks) / 8;
                add_field(begin, stop);
                if (*stop == '\n') {
                    at = stop;
                    return true;
                }
                begin = stop + 1;
            }
        }
        return false;
    }

    // The top bit of each byte that equals the letter.
    static Word bytes_equal_to(Word bytes, char letter) {
        constexpr Word kOnes = 0x0101010101010101, kLow = 0x7f * kOnes;
        const Word differences = bytes ^ kOnes * Byte(letter);
        return ~(((differences & kLow) + kLow) | differences | kLow);
    }

    static bool is_blank(char letter) { return letter == ' ' || letter == '\t' || letter == '\n'; }

    static const char* line_end(const char* at, const char* end) {
        return static_cast<const char*>(std::memchr(at, '\n', end - at));
    }

    __attribute__((always_inline)) static Text trimmed(const char* begin, const char* end) {
        if (Byte(*begin) > ' ' && begin != end && Byte(end[-1]) > ' ') return {begin, std::size_t(end - begin)};
        while (end != begin && is_blank(end[-1])) --end;
        while (begin != end && is_blank(*begin)) ++begin;
        return {begin, std::size_t(end - begin)};
    }

    // Built in place: a copy from the stack would wait for its two halves to be stored.
    __attribute__((always_inline)) void add_field(const char* begin, const char* end) {
        const Text text = trimmed(begin, end);
        fields.emplace_back() = text;
    }

    const char* after_blanks(const char* at) const {
        while (*at == ' ' || (*at == '\t' && dialect_.separator != '\t')) ++at;
        return at;
    }

    __attribute__((always_inline)) Row read_plain(const char*& at, const char* end) {
        const char* const begin = at;
        const char* stop = at;
        if (fields.size() + 1 == dialect_.most_fields) stop = line_end(at, end);
        add_field(begin, at = field_end(stop, end));
        return Row::fields;
    }

    // Looks at eight bytes at once, since the length of a field is too random to branch on.
    const char* field_end(const char* at, const char* end) const {
        for (; kLittleEndian && end - at >= 8; at += 8) {
            Word bytes, found = 0;
            std::memcpy(&bytes, at, 8);
            for (const char mark : {'\n', dialect_.separator, dialect_.separator == ' ' ? '\t' : '\n'})
                found |= bytes_equal_to(bytes, mark);
            if (found) return at + __builtin_ctzll(found) / 8;
        }
        while (!ends_field_[Byte(*at)]) ++at;
        return at;
    }

    __attribute__((noinline)) Row read_quoted(const char*& at, const char* end) {
        const char* close = at;
        bool doubled = false;
        for (;; ++close, doubled = true) {
            close = static_cast<const char*>(std::memchr(close + 1, '"', end - close - 1));
            if (!close) return Row::unfinished;
            if (close[1] != '"') break;
        }
        const Index breaks = Index(std::count(at, close, '\n'));
        const char* const after = dialect_.separator == ' ' ? close + 1 : after_blanks(close + 1);
        // A name such as "Weird Al" Yankovic only begins with a quote.
        if (!ends_field_[Byte(*after)]) return breaks ? Row::broken_quote : read_plain(at, end);
        const Text inside = trimmed(at + 1, close);
        fields.push_back(doubled ? unescape(inside) : inside);
        lines += breaks;
        at = after;
        return Row::fields;
    }

    Text unescape(Text text) {
        std::string& plain = unescaped.emplace_back();
        for (std::size_t at = 0; at < text.size(); at += text[at] == '"' ? 2 : 1) plain += text[at];
        return plain;
    }

    const Dialect dialect_;
    bool ends_field_[256] = {};
};

}  // namespace sbc
