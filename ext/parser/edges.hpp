// Turns rows of text into three numbers for each edge: its left name, right name and value.
// What the values mean is decided later, once for each distinct one.
//
// A second thread numbers the names of one block while the next is being split.
#pragma once

#include <future>

#include "parser/names.hpp"

namespace sbc {

enum class Fault { none, broken_quote, no_name, name_spans_rows, no_column };

constexpr Index kNoColumn = ~Index{0};

// An edge list reads the columns `left`, `right` and `value`. A matrix has its row's name in
// column `left`, and from column `value` on, a cell for each name in `headings`.
struct WantedColumns {
    bool matrix;
    Index left, right, value, width;
};

class EdgeSplitter {
public:
    EdgeSplitter(Dialect dialect, WantedColumns wanted, const std::vector<std::string>& headings,
                 std::vector<std::vector<std::string>> rows_to_skip, Word first_line)
        : line(first_line), rows_(dialect), separator_(dialect.separator), wanted_(wanted),
          rows_to_skip_(std::move(rows_to_skip)), headings_(headings) {
        std::vector<Index> unused;  // columns are numbered in their order, whichever cell comes first
        names[1].number({headings_.begin(), headings_.end()}, unused);
    }

    // For left, right and value. `names` may be read after `finish`. The caller empties `numbers`,
    // which lag one block behind, and `jumps` as it takes them.
    Names names[3];
    std::vector<Index> numbers[3];
    std::vector<Word> jumps;  // (edge, line) wherever the line cannot be told from the edge before
    std::vector<std::pair<Word, std::string>> comments;  // with their lines; the first few only
    Word line, comment_count = 0, skipped = 0, wide_rows = 0, first_wide_line = 0;
    Fault fault = Fault::none;

    // Returns the bytes used: all, unless there is a fault or the last row has an open quote.
    std::size_t feed(const char* text, std::size_t size) {
        filling_->text.assign(text, size);
        const char *const begin = filling_->text.data(), *at = begin, *const end = begin + size;
        for (; at != end; line += rows_.lines) {
            const char* next = at;
            const Row row = rows_.split(next, end);
            if (row == Row::broken_quote) fault = Fault::broken_quote;
            if (row == Row::fields) fault = add_row();
            if (row == Row::unfinished || fault != Fault::none) break;
            if (row == Row::comment) add_comment();
            at = next;
        }
        filling_->unescaped.swap(rows_.unescaped);
        finish();
        std::swap(filling_, numbering_);
        // Deferred is what happens where no thread can be had.
        pending_ = std::async(std::launch::async | std::launch::deferred, [this] {
            for (int kind = 0; kind < 3; ++kind)
                names[kind].number(numbering_->fields[kind], numbering_->numbers[kind]);
        });
        return at - begin;
    }

    // Waits for the block that is being numbered.
    void finish() {
        if (pending_.valid()) pending_.get();
        for (int kind = 0; kind < 3; ++kind) {
            std::vector<Index>& done = numbering_->numbers[kind];
            numbers[kind].insert(numbers[kind].end(), done.begin(), done.end());
            done.clear(), numbering_->fields[kind].clear();
        }
        numbering_->unescaped.clear();
    }

private:
    struct alignas(64) Block {
        std::string text;
        std::deque<std::string> unescaped;
        std::vector<Text> fields[3];
        std::vector<Index> numbers[3];
    };

    static constexpr Index kMostComments = 10000;

    Text field(Index column) const { return column < rows_.fields.size() ? rows_.fields[column] : Text(); }

    Fault add_row() {
        const std::vector<Text>& fields = rows_.fields;
        for (const auto& row : rows_to_skip_)
            if (std::equal(row.begin(), row.end(), fields.begin(), fields.end())) return ++skipped, Fault::none;
        // Two stray quotes can make one field of many rows.
        if (rows_.lines > 1)
            for (const Index column : {wanted_.left, wanted_.right, wanted_.value})
                if (field(column).find('\n') != Text::npos && field(column).find(separator_) != Text::npos)
                    return Fault::name_spans_rows;
        return wanted_.matrix ? add_cells() : add_edge();
    }

    Fault add_edge() {
        if (field(wanted_.left).empty() || field(wanted_.right).empty()) return Fault::no_name;
        if (rows_.fields.size() > wanted_.width && !wide_rows++) first_wide_line = line;
        if (line != next_line_) jumps.insert(jumps.end(), {edges_, line});
        next_line_ = line + 1;
        push(field(wanted_.left), field(wanted_.right), field(wanted_.value));
        return Fault::none;
    }

    Fault add_cells() {
        const bool named = wanted_.left != kNoColumn;
        if (named && field(wanted_.left).empty()) return Fault::no_name;
        const Text left = named ? field(wanted_.left) : rows_.unescaped.emplace_back(std::to_string(++numbered_rows_));
        jumps.insert(jumps.end(), {edges_, line});
        for (Index column = wanted_.value; column < rows_.fields.size(); ++column) {
            if (field(column).empty()) continue;
            const Index heading = column - wanted_.value;
            if (heading >= headings_.size() || headings_[heading].empty()) return Fault::no_column;
            push(left, headings_[heading], field(column));
        }
        return Fault::none;
    }

    void add_comment() {
        ++comment_count;
        if (comments.size() < kMostComments && field(0).size() < 4096) comments.emplace_back(line, field(0));
    }

    void push(Text left, Text right, Text value) {
        filling_->fields[0].push_back(left);
        filling_->fields[1].push_back(right);
        if (wanted_.value != kNoColumn) filling_->fields[2].push_back(value);
        ++edges_;
    }

    RowSplitter rows_;
    const char separator_;
    const WantedColumns wanted_;
    const std::vector<std::vector<std::string>> rows_to_skip_;
    const std::vector<std::string> headings_;
    Word edges_ = 0, next_line_ = 0, numbered_rows_ = 0;
    Block blocks_[2];
    Block *filling_ = &blocks_[0], *numbering_ = &blocks_[1];
    std::future<void> pending_;  // last, so that it is waited for before the rest is destroyed
};

}  // namespace sbc
