// Hands out dense ids, takes them back for reuse, and closes the gaps a few at a time.
#pragma once

#include <stdexcept>

#include "containers/array.hpp"
#include "containers/ids.hpp"

namespace arbordom {

// The owner knows which ids are in use. The pool lists the free ones below `swept`, which is all of them but
// in a compaction. That sweeps up from 0, and moves the last id into each gap that it finds.
class IdPool {
public:
    IdPool() = default;

    template <class IsUsed>
    IdPool(std::size_t limit, const std::vector<Id>& unused, Id swept, IsUsed is_used)
        : unused_(unused.begin(), unused.end()), limit_(Id(limit)), swept_(swept) {
        if (!lists_the_unused(is_used)) throw std::invalid_argument("the list of unused ids is wrong");
    }

    template <class IsUsed>
    bool lists_the_unused(IsUsed is_used) const {
        std::vector<Id> expected;
        for (Id id = 0; id < std::min(limit_, swept_); ++id)
            if (!is_used(id)) expected.push_back(id);
        std::vector<Id> listed(unused_.begin(), unused_.end());
        std::sort(listed.begin(), listed.end());
        return listed == expected && (!is_compacting() || swept_ < limit_);
    }

    // Every id in use is below this.
    std::size_t limit() const { return limit_; }
    const Array<Id>& unused() const { return unused_; }
    Id swept() const { return swept_; }
    bool is_compacting() const { return swept_ != NONE; }
    Id next() const { return unused_.empty() ? limit_ : unused_.back(); }

    void take() {
        if (unused_.empty()) ++limit_;
        else unused_.pop_back();
    }

    // After this, giving back so many cannot fail.
    void expect_back(std::size_t count) { unused_.reserve(unused_.size() + count); }

    void give_back(Id id) {
        if (id < swept_) unused_.push_back(id);
    }

    void start_compacting() {
        unused_.clear();
        swept_ = limit_ > 0 ? 0 : NONE;
    }

    // Looks at no more than `looks` ids. Returns one that should move to `next()`, or NONE.
    template <class IsUsed>
    Id sweep(std::size_t& looks, IsUsed is_used) {
        unused_.trim();
        expect_back(1);
        for (; is_compacting() && looks > 0; --looks) {
            if (!is_used(limit_ - 1)) --limit_;
            else if (!unused_.empty()) return limit_ - 1;
            else if (is_used(swept_)) ++swept_;
            else unused_.push_back(swept_++);
            if (swept_ == limit_) swept_ = NONE;
        }
        return NONE;
    }

private:
    Array<Id> unused_;  // the next to be used is last
    Id limit_ = 0, swept_ = NONE;
};

}  // namespace arbordom
