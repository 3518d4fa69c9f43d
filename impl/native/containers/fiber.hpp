// Runs a function on a stack of its own, so that it can stop in the middle of any loop and go on later.
#pragma once

#include <exception>
#include <functional>

#include "containers/array.hpp"

#ifdef __GLIBC__
#include <signal.h>
#include <ucontext.h>
#endif
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#endif

namespace arbordom {

#ifdef __GLIBC__

// A paused fiber may be destroyed, so the function must own nothing at a pause.
class Fiber {
public:
    Fiber() = default;
    Fiber(const Fiber&) = delete;

#ifdef __SANITIZE_ADDRESS__
    ~Fiber() { ASAN_UNPOISON_MEMORY_REGION(stack_.data(), stack_.capacity()); }
#endif

    bool is_paused() const { return body_ && !inside_; }

    // These two return when the function pauses or ends, and throw what it throws.
    void start(std::function<void()> body) {
        if (stack_.capacity() == 0) prepare();
        body_ = std::move(body);
        resume();
    }

    void resume() {
        for (enter(); errand_; enter()) attempt(errand_);
        rethrow();
    }

    void pause() {
        if (inside_) leave();
    }

    // Calls `errand` on the thread's own stack, which Python code needs.
    void outside(std::function<void()> errand) {
        if (!inside_) return errand();
        errand_ = std::move(errand);
        leave();
        rethrow();
    }

private:
    static constexpr std::size_t STACK = std::size_t{1} << 17;

    void prepare() {
        stack_.reserve(STACK);
        getcontext(&own_);
        own_.uc_stack.ss_sp = stack_.data();
        own_.uc_stack.ss_size = STACK;
        own_.uc_link = nullptr;
        auto address = std::uint64_t(reinterpret_cast<std::uintptr_t>(this));
        makecontext(&own_, reinterpret_cast<void (*)()>(&serve), 2, unsigned(address >> 32),
                    unsigned(address));
    }

    // makecontext passes only ints.
    static void serve(unsigned high, unsigned low) {
        Fiber& fiber = *reinterpret_cast<Fiber*>(std::uintptr_t(std::uint64_t{high} << 32 | low));
        for (fiber.arrive(nullptr);; fiber.leave()) fiber.attempt(fiber.body_);
    }

    // An exception cannot cross from one stack to the other, so it is carried.
    void attempt(std::function<void()>& function) {
        try {
            function();
        } catch (...) {
            error_ = std::current_exception();
        }
        function = nullptr;
    }

    void rethrow() {
        if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
    }

    // A context carries a signal mask, which must be that of the present caller.
    void enter() {
        sigprocmask(SIG_SETMASK, nullptr, &own_.uc_sigmask);
        swap(callers_, own_, stack_.data(), STACK);
    }

    void leave() { swap(own_, callers_, callers_stack_, callers_size_); }

    // AddressSanitizer must be told of each change of stack.
    void swap(ucontext_t& from, ucontext_t& to, [[maybe_unused]] const void* stack,
              [[maybe_unused]] std::size_t size) {
        void* frames = nullptr;
        inside_ = !inside_;
#ifdef __SANITIZE_ADDRESS__
        __sanitizer_start_switch_fiber(&frames, stack, size);
#endif
        swapcontext(&from, &to);
        arrive(frames);
    }

    void arrive([[maybe_unused]] void* frames) {
#ifdef __SANITIZE_ADDRESS__
        __sanitizer_finish_switch_fiber(frames, inside_ ? &callers_stack_ : nullptr,
                                        inside_ ? &callers_size_ : nullptr);
#endif
    }

    std::function<void()> body_, errand_;
    std::exception_ptr error_;
    bool inside_ = false;
    Array<char> stack_;
    const void* callers_stack_ = nullptr;
    std::size_t callers_size_ = 0;
    ucontext_t own_{}, callers_{};
};

#else

// Without glibc's contexts a function runs to its end. No result depends on where it pauses.
struct Fiber {
    bool is_paused() const { return false; }
    void start(const std::function<void()>& body) { body(); }
    void resume() {}
    void pause() {}
    void outside(const std::function<void()>& errand) { errand(); }
};

#endif

}  // namespace arbordom
