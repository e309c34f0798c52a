cdef inline void feed_back(
    double* values, Py_ssize_t n, Py_ssize_t way, const double* weights, Py_ssize_t lags,
    double sign,
) noexcept nogil:
    """Add to each value `sign` times the weighted results before it, walking by `way`, 1 or -1."""
    cdef Py_ssize_t j, t
    cdef double weight, first, last = 0
    if lags == 1:  # Two steps at a time halve the chain of dependent operations.
        weight = sign * weights[0]
        for t in range(0, n - 1, 2):
            first = values[way * t]
            values[way * t] = first + weight * last
            last = (values[way * (t + 1)] + weight * first) + (weight * weight) * last
            values[way * (t + 1)] = last
        if n % 2 == 1:
            values[way * (n - 1)] += weight * last
    elif lags:
        for t in range(n):
            first = values[way * t]
            for j in range(min(lags, t), 1, -1):
                if weights[j - 1] != 0:
                    first += sign * weights[j - 1] * values[way * (t - j)]
            last = first + sign * weights[0] * last
            values[way * t] = last
