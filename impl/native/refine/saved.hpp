// The refiner's state as a list of integers, and the checks that a list from outside must pass.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <vector>

#include "containers/array.hpp"
#include "containers/ids.hpp"

namespace arbordom::refine {

using Saved = std::vector<std::int64_t>;

// The two archives. Each part of the refiner lists its state once, in a `transfer` that takes either.
class SavedWriter {
public:
    static constexpr bool READS = false;
    Saved saved;

    template <class Number>
    void below(Number number, std::uint64_t) {
        saved.push_back(std::int64_t(number));
    }
    void within(std::int64_t number, std::int64_t, std::int64_t) { saved.push_back(number); }
    void id_or_none(Id id, std::uint64_t) { saved.push_back(id == NONE ? -1 : std::int64_t{id}); }
    void bits(std::uint64_t number) { saved.push_back(std::int64_t(number)); }
    void real(double number) { std::memcpy(&saved.emplace_back(), &number, sizeof number); }

    void ids(const Array<Id>& list) {
        saved.push_back(std::int64_t(list.size()));
        saved.insert(saved.end(), list.begin(), list.end());
    }
};

class SavedReader {
public:
    static constexpr bool READS = true;

    explicit SavedReader(const Saved& saved) : saved_(saved) {}

    static void require(bool condition) { audit_that(condition, "the saved numbers fit this search"); }

    std::int64_t below(std::uint64_t limit) {
        const std::int64_t number = next();
        require(number >= 0 && std::uint64_t(number) < limit);
        return number;
    }

    template <class Number>
    void below(Number& number, std::uint64_t limit) {
        number = Number(below(limit));
    }

    void within(std::int64_t& number, std::int64_t least, std::int64_t most) {
        number = next();
        require(least <= number && number <= most);
    }

    void id_or_none(Id& id, std::uint64_t limit) {
        std::int64_t number = 0;
        within(number, -1, std::int64_t(limit) - 1);
        id = Id(number);
    }

    void bits(std::uint64_t& number) { number = std::uint64_t(next()); }

    void real(double& number) {
        const std::int64_t bits = next();
        std::memcpy(&number, &bits, sizeof number);
        require(std::isfinite(number));
    }

    void ids(Array<Id>& list) {
        list.resize(std::size_t(below(saved_.size())));
        for (Id& id : list) below(id, NONE);
    }

    void finish() const { require(at_ == saved_.size()); }

private:
    std::int64_t next() {
        require(at_ < saved_.size());
        return saved_[at_++];
    }

    const Saved& saved_;
    std::size_t at_ = 0;
};

}  // namespace arbordom::refine
