// Splits a block of lines into rows and fields. Blank lines and comments make no row.
#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace arbordom {

class Fields {
public:
    // A space as `separator` stands for any run of blanks. A line that starts with one of `markers` is a
    // comment.
    Fields(std::string_view block, char separator, std::string_view markers)
        : text_(block), separator_(separator) {
        if (block.size() >= std::size_t{1} << 31) throw std::length_error("the block is too large");
        if (separator == '\n' || separator == '"') throw std::invalid_argument("not a separator");
        if (!block.empty() && block.back() != '\n') throw std::invalid_argument("the block must end a line");
        // Every loop below stops at a line end, so the last one keeps them all within the text.
        while (consumed < text_.size() && read_line(markers)) {
        }
    }

    std::size_t size() const { return spans_.size(); }
    std::string_view operator[](std::size_t field) const {
        return {text_.data() + spans_[field].start, spans_[field].size};
    }

    // For each row: its line in the block, its first field, its fields, and those up to its last non-empty
    // one.
    std::vector<std::int64_t> lines, firsts, widths, filled;
    std::vector<std::int64_t> comment_lines;
    // Reading stops before a row with an open quote. It is `broken` if no further text could close it.
    std::size_t consumed = 0;
    std::int64_t line_count = 0;
    bool broken = false;

private:
    struct Span {
        std::uint32_t start, size;
    };

    static bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\v' || c == '\f'; }
    bool splits_on_blanks() const { return separator_ == ' '; }
    bool ends_field(char c) const {
        return c == '\n' || (splits_on_blanks() ? is_blank(c) : c == separator_);
    }

    std::size_t skip_padding(std::size_t at) const {
        while (is_blank(text_[at]) && (splits_on_blanks() || text_[at] != separator_)) ++at;
        return at;
    }

    void push(std::size_t start, std::size_t end) {
        spans_.push_back({static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(end - start)});
    }

    bool read_line(std::string_view markers) {
        std::size_t at = skip_padding(consumed);
        const std::size_t first = spans_.size();
        inner_lines_ = 0;
        if (markers.find(text_[at]) != markers.npos) {
            comment_lines.push_back(line_count);
        } else if (!(splits_on_blanks() ? read_words(at) : read_cells(at))) {
            spans_.resize(first);
            return false;
        }
        std::size_t last = spans_.size();
        while (last > first && spans_[last - 1].size == 0) --last;
        if (last == first) {
            spans_.resize(first);
        } else {
            lines.push_back(line_count);
            firsts.push_back(static_cast<std::int64_t>(first));
            widths.push_back(static_cast<std::int64_t>(spans_.size() - first));
            filled.push_back(static_cast<std::int64_t>(last - first));
        }
        while (text_[at] != '\n') ++at;
        consumed = at + 1;
        line_count += 1 + inner_lines_;
        return true;
    }

    // A lone # ends the row, as a trailing comment.
    bool read_words(std::size_t& at) {
        while (text_[at] != '\n' && !(text_[at] == '#' && ends_field(text_[at + 1]))) {
            const std::size_t close = text_[at] == '"' ? closing_quote(at) : NO_QUOTE;
            if (close != NO_QUOTE && ends_field(text_[close + 1])) {
                push_quoted(at, close);
                at = close + 1;
            } else {
                at = push_bare(at);
            }
            at = skip_padding(at);
        }
        return true;
    }

    bool read_cells(std::size_t& at) {
        while (true) {
            if (text_[at] != '"') {
                at = push_bare(at);
            } else if (!read_quoted_cell(at)) {
                return false;
            }
            if (text_[at] == '\n') return true;
            at = skip_padding(at + 1);
        }
    }

    bool read_quoted_cell(std::size_t& at) {
        const std::size_t close = closing_quote(at);
        if (close == NO_QUOTE) return false;
        const auto breaks = std::count(&text_[at], &text_[close], '\n');
        const std::size_t after = skip_padding(close + 1);
        if (ends_field(text_[after])) {
            push_quoted(at, close);
            inner_lines_ += breaks;
            at = after;
        } else if (breaks == 0) {
            at = push_bare(at);  // As in `"Big" Joe`, the quotes are part of the text.
        } else {
            broken = true;
        }
        return !broken;
    }

    std::size_t closing_quote(std::size_t open) const {
        for (std::size_t at = open + 1; at < text_.size(); ++at) {
            if (text_[at] == '\n' && splits_on_blanks()) break;
            if (text_[at] != '"') continue;
            if (text_[at + 1] != '"') return at;
            ++at;
        }
        return NO_QUOTE;
    }

    std::size_t push_bare(std::size_t start) {
        std::size_t at = start;
        while (!ends_field(text_[at])) ++at;
        std::size_t end = at;
        while (end > start && is_blank(text_[end - 1])) --end;
        push(start, end);
        return at;
    }

    // Undoubles the quotes in place.
    void push_quoted(std::size_t open, std::size_t close) {
        std::size_t end = open + 1;
        for (std::size_t at = open + 1; at < close; ++at) {
            text_[end++] = text_[at];
            if (text_[at] == '"') ++at;
        }
        push(open + 1, end);
    }

    static constexpr std::size_t NO_QUOTE = std::string::npos;
    std::string text_;
    char separator_;
    std::vector<Span> spans_;
    std::int64_t inner_lines_ = 0;
};

}  // namespace arbordom
