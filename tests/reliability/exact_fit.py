"""The Weibull fit and its bounds from the likelihood as it is defined, by mpmath."""

import mpmath


def exact_fit(rows, near, confidence=0.9):
    """Rows of estimate, lower and upper bound, for shape and scale. `near` has the same form, and starts the search."""

    def likelihood(log_shape, log_scale):
        shape, scale = mpmath.exp(log_shape), mpmath.exp(log_scale)
        return sum(
            count * (failed * mpmath.log(shape / age * (age / scale) ** shape) - (age / scale) ** shape)
            + count * (entry / scale) ** shape
            for age, failed, entry, count in rows
        )

    def solved(*equations, start):
        return mpmath.findroot(equations, [mpmath.log(value) for value in start], tol=1e-24)

    def slope(order):
        return lambda *at: mpmath.diff(likelihood, at, order)

    def best_other(of, fixed):
        """Where to start for the other parameter: the best of a coarse row of values."""
        tried = [near[0][1 - of] * 1.05**step for step in range(-60, 60)]
        pairs = [(fixed, other) if of == 0 else (other, fixed) for other in tried]
        return max(pairs, key=lambda pair: likelihood(*map(mpmath.log, pair)))

    with mpmath.workdps(30):
        best = solved(slope((1, 0)), slope((0, 1)), start=near[0])
        floor = likelihood(*best) - mpmath.erfinv(confidence) ** 2
        bounds = [
            [
                solved(lambda *at: likelihood(*at) - floor, slope((of, 1 - of)), start=best_other(of, row[of]))[of]
                for of in (0, 1)
            ]
            for row in near[1:]
        ]
        return [[float(mpmath.exp(value)) for value in row] for row in [best, *bounds]]
