#include "keeper/python.hpp"

namespace arbordom {
void bind_engine(nb::module_& module);
void bind_keeper(nb::module_& module);
void bind_packing(nb::module_& module);
}  // namespace arbordom

NB_MODULE(_native, module) {
    // A set that is still alive when Python exits is no leak.
    nb::set_leak_warnings(false);
    arbordom::prepare_to_throw();
    arbordom::bind_engine(module);
    arbordom::bind_keeper(module);
    arbordom::bind_packing(module);
}
