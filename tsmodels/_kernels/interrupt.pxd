from cpython.exc cimport PyErr_CheckSignals
from libc.time cimport time, time_t


cdef inline int allow_interrupt(time_t* checked) except -1 nogil:
    """Let Ctrl-C through, taking the GIL at most once a second. `checked` is the last time."""
    cdef time_t now = time(NULL)
    if now != checked[0]:
        checked[0] = now
        with gil:
            PyErr_CheckSignals()
    return 0
