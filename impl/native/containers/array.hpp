// A vector for the arrays that grow with the graph.
#pragma once

#include <sys/mman.h>

#include <memory>
#include <new>
#include <vector>

namespace arbordom {

// Takes large blocks straight from the system. malloc would keep each outgrown block resident.
template <class T>
struct PageAllocator {
    using value_type = T;

    PageAllocator() = default;
    template <class Other>
    PageAllocator(const PageAllocator<Other>&) {}

    T* allocate(std::size_t count) {
        if (!is_large(count)) return std::allocator<T>().allocate(count);
        void* block = mmap(nullptr, count * sizeof(T), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
        if (block == MAP_FAILED) throw std::bad_alloc();
        return static_cast<T*>(block);
    }

    void deallocate(T* block, std::size_t count) {
        if (is_large(count)) munmap(block, count * sizeof(T));
        else std::allocator<T>().deallocate(block, count);
    }

    bool operator==(const PageAllocator&) const { return true; }
    bool operator!=(const PageAllocator&) const { return false; }

private:
    static bool is_large(std::size_t count) { return count * sizeof(T) >= std::size_t{1} << 21; }
};

template <class T>
using Array = std::vector<T, PageAllocator<T>>;

}  // namespace arbordom
