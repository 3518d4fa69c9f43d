// Makes threads take turns. The GIL guards its fields, so a turn that nobody else wants costs almost nothing.
#pragma once

#include "keeper/python.hpp"

namespace arbordom {

// Only the thread that forks lives on in the child, so a turn that another one had will never end there.
struct Forks {
    static inline std::uint64_t count = 0;
    static inline unsigned long survivor = 0;

    static void note() {
        ++count;
        survivor = PyThread_get_thread_ident();
    }
};

// A thread may take a turn again while it has one.
class Turns {
public:
    Turns() = default;
    Turns(const Turns&) = delete;

    ~Turns() {
        if (gate_) PyThread_free_lock(gate_);
    }

    // Whether the owner is in the middle of a call of the keeper, whose state is then not whole.
    bool is_in_call = false;

    unsigned long owner() const { return owner_; }

    void begin() {
        prepare_to_throw();
        if (forks_ != Forks::count) forget_other_threads();
        const unsigned long thread = PyThread_get_thread_ident();
        if (depth_ > 0 && owner_ != thread) wait();
        else ++depth_;
        owner_ = thread;
    }

    // The turn passes straight to a thread that waits, so that a busy one cannot starve it.
    void end() {
        if (forks_ != Forks::count) waiting_ = 0;
        if (depth_ > 1 || waiting_ == 0) {
            --depth_;
            return;
        }
        --waiting_;
        owner_ = 0;
        PyThread_release_lock(gate_);
    }

private:
    [[gnu::cold]] void forget_other_threads() {
        if (depth_ > 0 && owner_ != Forks::survivor) {
            if (is_in_call)
                throw std::runtime_error(
                    "the process forked while another thread was updating this DominatingSet, so the child "
                    "cannot use it");
            depth_ = 0;
        }
        waiting_ = 0;
        gate_ = nullptr;  // in whatever state those threads left it, it can be neither used nor freed
        forks_ = Forks::count;
    }

    [[gnu::cold]] void wait() {
        if (!Py_IsInitialized())
            throw std::runtime_error(
                "the program is ending, and has stopped a thread that uses this DominatingSet");
        if (!gate_) make_gate();
        ++waiting_;
        while (!pass_gate()) {
            if (PyErr_CheckSignals() == 0) continue;
            if (PyThread_acquire_lock(gate_, NOWAIT_LOCK)) end();
            else --waiting_;
            throw nb::python_error();
        }
    }

    void make_gate() {
        gate_ = PyThread_allocate_lock();
        if (!gate_) throw std::bad_alloc();
        PyThread_acquire_lock(gate_, WAIT_LOCK);
    }

    // Returns false if a signal came first.
    bool pass_gate() {
        PyThreadState* state = PyEval_SaveThread();
        const PyLockStatus status = PyThread_acquire_lock_timed(gate_, -1, 1);
        PyEval_RestoreThread(state);
        return status == PY_LOCK_ACQUIRED;
    }

    unsigned long owner_ = 0;
    std::size_t depth_ = 0;
    std::size_t waiting_ = 0;
    std::uint64_t forks_ = Forks::count;
    PyThread_type_lock gate_ = nullptr;  // open only while a turn is being passed on
};

class Turn {
public:
    explicit Turn(Turns& turns) : turns_(turns) { turns.begin(); }
    Turn(const Turn&) = delete;
    ~Turn() { turns_.end(); }

private:
    Turns& turns_;
};

// A turn for one call of the keeper. Python code runs in the middle of that (a label's __eq__, a signal
// handler), and must not call back in.
class ExclusiveTurn {
public:
    explicit ExclusiveTurn(Turns& turns) : turn_(turns), is_in_call_(turns.is_in_call) {
        if (is_in_call_)
            throw std::runtime_error("the DominatingSet was used from within one of its own calls");
        is_in_call_ = true;
    }

    ~ExclusiveTurn() { is_in_call_ = false; }

private:
    Turn turn_;
    bool& is_in_call_;
};

}  // namespace arbordom
