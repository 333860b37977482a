// Turns rows of text into three numbers for each edge: its left name, right name and value.
// What the values mean is decided later, once for each distinct one.
#pragma once

#include "names.hpp"

namespace sbc {

enum class Fault { none, broken_quote, no_name, name_spans_rows, no_column };

constexpr Index kNoColumn = ~Index{0};

// An edge list reads the columns `left`, `right` and `value`. A matrix has its row's name in
// column `left`, and from column `value` on, a cell for each name in `headings`.
struct Shape {
    bool matrix;
    Index left, right, value, width;
};

class EdgeSplitter {
public:
    EdgeSplitter(Dialect dialect, Shape shape, const std::vector<std::string>& headings,
                 std::vector<std::vector<std::string>> rows_to_skip, Word first_line)
        : line(first_line), rows_(dialect), separator_(dialect.separator), shape_(shape),
          rows_to_skip_(std::move(rows_to_skip)) {
        for (const std::string& heading : headings)
            headings_.push_back(heading.empty() ? kNoColumn : names[1].add(heading));
    }

    // For left, right and value. The caller empties `numbers` and `jumps` as it takes them.
    Names names[3];
    std::vector<Index> numbers[3];
    std::vector<Word> jumps;  // (edge, line) wherever the line cannot be told from the edge before
    std::vector<std::pair<Word, std::string>> comments;  // with their lines; the first few only
    Word line, comment_count = 0, skipped = 0, wide_rows = 0, first_wide_line = 0;
    Fault fault = Fault::none;

    // Returns the bytes used: all, unless there is a fault or the last row has an open quote.
    std::size_t feed(const char* begin, std::size_t size) {
        const char *at = begin, *const end = begin + size;
        for (Index waiting = 0; at != end; line += rows_.lines) {
            const char* next = at;
            const Row row = rows_.split(next, end);
            if (row == Row::broken_quote) fault = Fault::broken_quote;
            if (row == Row::fields) fault = add_row();
            if (row == Row::unfinished || fault != Fault::none) break;
            if (row == Row::comment) add_comment();
            if (++waiting % Names::kQueue == 0) flush();
            at = next;
        }
        flush();
        return at - begin;
    }

private:
    static constexpr Index kMostComments = 10000;

    Text field(Index column) const { return column < rows_.fields.size() ? rows_.fields[column] : Text(); }

    Fault add_row() {
        const std::vector<Text>& fields = rows_.fields;
        for (const auto& row : rows_to_skip_)
            if (std::equal(row.begin(), row.end(), fields.begin(), fields.end())) return ++skipped, Fault::none;
        // Two stray quotes can make one field of many rows.
        if (rows_.lines > 1)
            for (const Index column : {shape_.left, shape_.right, shape_.value})
                if (field(column).find('\n') != Text::npos && field(column).find(separator_) != Text::npos)
                    return Fault::name_spans_rows;
        return shape_.matrix ? add_cells() : add_edge();
    }

    Fault add_edge() {
        if (field(shape_.left).empty() || field(shape_.right).empty()) return Fault::no_name;
        if (rows_.fields.size() > shape_.width && !wide_rows++) first_wide_line = line;
        if (line != next_line_) jumps.insert(jumps.end(), {edges_, line});
        next_line_ = line + 1;
        names[0].queue(field(shape_.left));
        names[1].queue(field(shape_.right));
        if (shape_.value != kNoColumn) names[2].queue(field(shape_.value));
        ++edges_;
        return Fault::none;
    }

    Fault add_cells() {
        const bool named = shape_.left != kNoColumn;
        if (named && field(shape_.left).empty()) return Fault::no_name;
        const Index left = names[0].add(named ? field(shape_.left) : Text(std::to_string(names[0].size() + 1)));
        jumps.insert(jumps.end(), {edges_, line});
        for (Index column = shape_.value; column < rows_.fields.size(); ++column) {
            if (field(column).empty()) continue;
            const Index heading = column - shape_.value;
            if (heading >= headings_.size() || headings_[heading] == kNoColumn) return Fault::no_column;
            numbers[0].push_back(left);
            numbers[1].push_back(headings_[heading]);
            numbers[2].push_back(names[2].add(field(column)));
            ++edges_;
        }
        return Fault::none;
    }

    void add_comment() {
        ++comment_count;
        if (comments.size() < kMostComments && field(0).size() < 4096) comments.emplace_back(line, field(0));
    }

    void flush() {
        for (int kind = 0; kind < 3; ++kind) names[kind].flush(numbers[kind]);
        rows_.forget();
    }

    RowSplitter rows_;
    const char separator_;
    const Shape shape_;
    const std::vector<std::vector<std::string>> rows_to_skip_;
    std::vector<Index> headings_;
    Word edges_ = 0, next_line_ = 0;
};

}  // namespace sbc
