// Two ways to say what must hold: an assertion, in the sanitized build only, and a line of an audit.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <stdexcept>

namespace arbordom {

#ifdef ARBORDOM_CHECKED
constexpr bool IS_CHECKED_BUILD = true;
#else
constexpr bool IS_CHECKED_BUILD = false;
#endif

[[noreturn]] inline void fail_assertion(const char* claim, const char* file, int line) {
    std::fprintf(stderr, "%s:%d: the assertion `%s` failed\n", file, line, claim);
    std::abort();
}

// The claim is compiled in every build, so that it cannot go stale.
#define ARBORDOM_ASSERT(claim)                                                    \
    do {                                                                          \
        if constexpr (::arbordom::IS_CHECKED_BUILD) {                             \
            if (!(claim)) ::arbordom::fail_assertion(#claim, __FILE__, __LINE__); \
        }                                                                         \
    } while (false)

// An audit recomputes cached figures from scratch, and throws this at the first that is wrong.
struct AuditError : std::logic_error {
    using std::logic_error::logic_error;
};

inline void audit_that(bool holds, const char* claim) {
    if (!holds) throw AuditError(claim);
}

}  // namespace arbordom
