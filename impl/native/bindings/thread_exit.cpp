// Stops a daemon thread where it stands, if Python ends it in the middle of a call of this module.
//
// Before version 3.14, Python ends such a thread with pthread_exit when it next asks for the GIL, and glibc
// then unwinds its stack. Our destructors would drop Python references without the GIL. That can begin inside
// any call of Python, even the release of an object, so no guard around such calls would be complete. But the
// unwinder asks each frame's personality routine before it runs a destructor there, and the linker sends our
// frames to this one (--wrap in CMakeLists.txt). The thread then sleeps until the process ends, as it does
// from Python 3.14 on.
#include <unistd.h>
#include <unwind.h>

extern "C" {

_Unwind_Reason_Code __real___gxx_personality_v0(int, _Unwind_Action, _Unwind_Exception_Class,
                                                _Unwind_Exception*, _Unwind_Context*);

_Unwind_Reason_Code __wrap___gxx_personality_v0(int version, _Unwind_Action actions,
                                                _Unwind_Exception_Class kind, _Unwind_Exception* exception,
                                                _Unwind_Context* context) {
    while (actions & _UA_FORCE_UNWIND) pause();
    return __real___gxx_personality_v0(version, actions, kind, exception, context);
}
}
