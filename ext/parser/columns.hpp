// Turns rows of text into columns of numbers. Equal texts in a column get the same number.
// What the texts mean is decided later, once for each distinct one.
//
// A second thread numbers the texts of one block while the next block is being split.
#pragma once

#include <future>

#include "parser/names.hpp"

namespace sbc {

constexpr Index kNoColumn = ~Index{0};

struct WantedColumns {
    std::vector<Index> columns;
    // For a matrix, every field that is not empty is also kept as a cell, unless its column is marked.
    bool cells;
    std::vector<Byte> not_cells;
    Index width;  // rows with more fields are counted
};

class ColumnSplitter {
public:
    ColumnSplitter(Dialect dialect, WantedColumns wanted, std::vector<std::vector<std::string>> rows_to_skip,
                   Word first_line)
        : names(wanted.columns.size() + 1),
          numbers(names.size()),
          line(first_line),
          splitter_(dialect),
          separator_(dialect.separator),
          wanted_(std::move(wanted)),
          rows_to_skip_(std::move(rows_to_skip)) {
        for (Block& block : blocks_) {
            block.fields.resize(names.size());
            block.numbers.resize(names.size());
        }
    }

    // One for each wanted column, and a last one for the cells. `names` may be read after `finish`.
    // The caller empties the vectors of numbers as it takes them; `numbers` lag one block behind.
    std::vector<Names> names;
    std::vector<std::vector<Index>> numbers;
    std::vector<Index> cell_rows, cell_columns;
    std::vector<Word> jumps;  // (row, line) wherever the line does not follow from the row before
    std::vector<std::pair<Word, std::string>> comments;  // with their lines; the first few only
    std::vector<std::pair<Word, std::string>> spanning;  // the same for rows of several lines
    Word line, rows = 0, comment_count = 0, skipped = 0, wide_rows = 0, first_wide_line = 0;
    bool broken_quote = false;

    // Returns the bytes used: all, unless a quote is broken, or is still open in the last row.
    std::size_t feed(const char* text, std::size_t size) {
        filling_->text.assign(text, size);
        const char *const begin = filling_->text.data(), *at = begin, *const end = begin + size;
        for (; at != end; line += splitter_.lines) {
            const char* next = at;
            const Row row = splitter_.split(next, end);
            broken_quote = row == Row::broken_quote;
            if (row == Row::unfinished || broken_quote) break;
            if (row == Row::fields) add_row();
            if (row == Row::fields && splitter_.lines > 1) add_spanning(Text(at, next - at));
            if (row == Row::comment) add_comment();
            at = next;
        }
        filling_->unescaped.swap(splitter_.unescaped);
        finish();
        std::swap(filling_, numbering_);
        // Deferred is what happens where no thread can be had.
        pending_ = std::async(std::launch::async | std::launch::deferred, [this] {
            for (std::size_t column = 0; column < names.size(); ++column)
                names[column].number(numbering_->fields[column].texts, numbering_->numbers[column]);
        });
        return at - begin;
    }

    // Waits for the block that is being numbered.
    void finish() {
        if (pending_.valid()) pending_.get();
        for (std::size_t column = 0; column < names.size(); ++column) {
            std::vector<Index>& done = numbering_->numbers[column];
            if (numbers[column].empty()) numbers[column].swap(done);
            numbers[column].insert(numbers[column].end(), done.begin(), done.end());
            done.clear();
            numbering_->fields[column].texts.clear();
        }
        numbering_->unescaped.clear();
    }

private:
    // On a cache line of its own, so that the two threads never write to the same one.
    struct alignas(64) Fields {
        std::vector<Text> texts;
    };

    struct alignas(64) Block {
        std::string text;
        std::deque<std::string> unescaped;
        std::vector<Fields> fields;
        std::vector<std::vector<Index>> numbers;
    };

    static constexpr Index kMostComments = 10000, kLongestKept = 4096;

    void add_row() {
        const std::vector<Text>& fields = splitter_.fields;
        for (const auto& row : rows_to_skip_)
            if (std::equal(row.begin(), row.end(), fields.begin(), fields.end())) return void(++skipped);
        if (fields.size() > wanted_.width && !wide_rows++) first_wide_line = line;
        if (line != next_line_) jumps.insert(jumps.end(), {rows, line});
        next_line_ = line + 1;
        Fields* kept = filling_->fields.data();
        for (const Index column : wanted_.columns)
            kept++->texts.emplace_back() = (column < fields.size() ? fields[column] : Text(""));
        if (wanted_.cells) add_cells(fields, kept->texts);
        ++rows;
    }

    void add_cells(const std::vector<Text>& fields, std::vector<Text>& cells) {
        for (Index column = 0; column < fields.size(); ++column) {
            if (fields[column].empty() || (column < wanted_.not_cells.size() && wanted_.not_cells[column])) continue;
            cells.push_back(fields[column]);
            cell_rows.push_back(Index(rows));
            cell_columns.push_back(column);
        }
    }

    void add_comment() {
        ++comment_count;
        const Text text = splitter_.fields[0];
        if (comments.size() < kMostComments && text.size() < kLongestKept) comments.emplace_back(line, text);
    }

    // Two stray quotes make one row of several, which then has the separators of them all.
    void add_spanning(Text row) {
        const std::size_t separators = std::count(row.begin(), row.end(), separator_);
        if (separators > splitter_.fields.size() && spanning.size() < kMostComments)
            spanning.emplace_back(line, row.substr(0, kLongestKept));
    }

    RowSplitter splitter_;
    const char separator_;
    const WantedColumns wanted_;
    const std::vector<std::vector<std::string>> rows_to_skip_;
    Word next_line_ = 0;
    Block blocks_[2];
    Block *filling_ = &blocks_[0], *numbering_ = &blocks_[1];
    std::future<void> pending_;  // last, so that it is waited for before the rest is destroyed
};

}  // namespace sbc
