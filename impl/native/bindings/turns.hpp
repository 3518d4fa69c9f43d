// Makes threads take turns. The GIL guards its fields, so a turn that nobody else wants costs almost nothing.
#pragma once

#include "keeper/python.hpp"

namespace arbordom {

// A thread may take it again while it has it.
class Turns {
public:
    Turns() = default;
    Turns(const Turns&) = delete;

    ~Turns() {
        if (gate_) PyThread_free_lock(gate_);
    }

    void begin() {
        prepare_to_throw();
        unsigned long thread = PyThread_get_thread_ident();
        if (depth_ > 0 && owner_ != thread) wait();
        else ++depth_;
        owner_ = thread;
    }

    // The turn passes straight to a thread that waits, so that a busy one cannot starve it.
    void end() {
        if (depth_ > 1 || waiting_ == 0) return void(--depth_);
        --waiting_;
        owner_ = 0;
        PyThread_release_lock(gate_);
    }

    unsigned long owner() const { return owner_; }

private:
    [[gnu::cold]] void wait() {
        if (!gate_) {
            if (!(gate_ = PyThread_allocate_lock())) throw std::bad_alloc();
            PyThread_acquire_lock(gate_, WAIT_LOCK);
        }
        ++waiting_;
        for (;;) {
            PyThreadState* state = PyEval_SaveThread();
            PyLockStatus status = PyThread_acquire_lock_timed(gate_, -1, 1);
            PyEval_RestoreThread(state);
            if (status == PY_LOCK_ACQUIRED) return;
            if (PyErr_CheckSignals() == 0) continue;
            if (PyThread_acquire_lock(gate_, NOWAIT_LOCK)) end();
            else --waiting_;
            throw nb::python_error();
        }
    }

    unsigned long owner_ = 0;
    std::size_t depth_ = 0, waiting_ = 0;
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

}  // namespace arbordom
