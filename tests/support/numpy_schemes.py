"""NumPy twins of the shipped whole-field schemes. Each can be given one mistake, by its name."""

import hjlab
import numpy as np


class Twin(hjlab.Scheme):
    def __init__(self, mistake=""):
        self.mistake = mistake

    def unless(self, mistake, right, wrong):
        return wrong if self.mistake == mistake else right


def shifted(wide, width, axis, by):
    """The values `by` nodes along an axis from each node, out of a padded array."""
    offsets = [by * (k == axis) for k in range(wide.ndim)]
    ends = zip(offsets, wide.shape, strict=True)
    return wide[tuple(slice(width + k, n - width + k) for k, n in ends)]


class LaxWendroff(Twin):
    order = 4

    def gradient(self, phi, on):
        wide = self.unless("ignores boundaries", on.padded(phi, 2), np.pad(phi, 2, "wrap"))
        p = []
        for axis, h in enumerate(on.spacing):
            a, b, c, d = (shifted(wide, 2, axis, by) for by in (-2, -1, 1, 2))
            p.append((8 * (c - b) - (d - a)) / (12 * self.unless("one spacing", h, on.spacing[0])))
        return p

    def step(self, phi, dt, on):
        a = [phi, -dt * on.flux(*on.one_sided(phi))]

        def g(s):
            taylor = sum(term * s**k for k, term in enumerate(a))
            then = on.at(t=on.t + s * dt)
            p = self.gradient(taylor, self.unless("stale ghosts", then, on))
            there = self.unless("stale time", then, on)
            return -dt * there.at(phi=self.unless("stale phi", taylor, phi)).H(p)

        a.append((g(-1) - 8 * g(-0.5) + 8 * g(0.5) - g(1)) / 12)
        a.append(self.unless("third term", 2, 1) * (g(-0.5) - 2 * g(0) + g(0.5)) / 3)
        a.append((-g(-1) + 2 * g(-0.5) - 2 * g(0.5) + g(1)) / 6)
        return sum(a)


def solve_cyclic(a, b, c, r):
    """Solves a p[i-1] + b p[i] + c p[i+1] = r along the last axis, by cyclic reduction."""
    a, c, r = a / b, c / b, r / b
    for reach in (1, 2, 4, 8, 16, 32):
        rows = np.array([a, c, r])
        below, above = np.roll(rows, reach, -1), np.roll(rows, -reach, -1)
        pivot = 1 - a * below[1] - c * above[0]
        a, c, r = np.array([-a * below[0], -c * above[1], r - a * below[2] - c * above[2]]) / pivot
    return r


class Crweno(Twin):
    order = 5

    @property
    def cfl(self):
        return self.unless("cfl", 0.6, 1.2)

    def left_biased(self, v, is_periodic, epsilon):
        a, b, c, d, e = v
        betas = (
            13 / 12 * (a - 2 * b + c) ** 2 + (a - 4 * b + 3 * c) ** 2 / 4,
            13 / 12 * (b - 2 * c + d) ** 2 + (b - d) ** 2 / 4,
            13 / 12 * (c - 2 * d + e) ** 2 + (3 * c - 4 * d + e) ** 2 / 4,
        )
        s = np.array([(self.unless("no epsilon", epsilon, 0) + beta) ** -2 for beta in betas])
        s /= s.sum(axis=0)
        linear = self.unless("explicit weights", (0.2, 0.5, 0.3), (0.1, 0.6, 0.3))
        u, w, z = (gamma * part for gamma, part in zip(linear, s, strict=True))
        right = (u * b + (5 * u + 5 * w + z) * c + (w + 5 * z) * d) / 2
        rows = np.array([2 * u + w, u + 2 * w + 2 * z, z, right])
        if not is_periodic:
            u, w, z = 0.1 * s[0], 0.6 * s[1], 0.3 * s[2]
            right = u * (2 * a - 7 * b + 11 * c) + w * (5 * c - b + 2 * d) + z * (2 * c + 5 * d - e)
            rows[..., [0, -1]] = np.array([0 * u, 6 * (u + w + z), 0 * u, right])[..., [0, -1]]
        return solve_cyclic(*rows)

    def rate(self, phi, on):
        wide, minus, plus = on.padded(phi, 3), [], []
        for axis, (h, wraps) in enumerate(zip(on.spacing, on.periodic, strict=True)):
            lines = [shifted(wide, 3, axis, by).swapaxes(axis, -1) for by in range(-3, 4)]
            v = np.diff(lines, axis=0) / h
            minus.append(self.left_biased(v[:5], wraps, 1e-6).swapaxes(axis, -1))
            image = self.left_biased(v[:0:-1, ..., ::-1], wraps, self.unless("sides", 1e-6, 1e-2))
            plus.append(image[..., ::-1].swapaxes(axis, -1))
        return -on.flux(minus, plus)


class Galerkin(Twin):
    """Degree 2, on a periodic line."""

    order, cfl = 3, 0.15
    points, weights = np.polynomial.legendre.leggauss(3)
    basis = np.linalg.inv(np.vander(points, increasing=True))
    slopes = (np.vander(points, 2, increasing=True) * [1, 2]) @ basis[1:]
    ends = np.vander([-1, 1], 3, increasing=True) @ basis

    def places(self, on):
        return on.x[..., None] + on.spacing[0] / 2 * self.points

    def start(self, on):
        if on.periodic != (True,):
            raise ValueError("it needs a periodic line")
        return on.initial(self.places(on))

    def values(self, u, on):
        return self.unless("means for values", u[:, 1], u @ self.weights / 2)

    def rate(self, u, on):
        h = on.spacing[0]
        p = u @ self.slopes.T * 2 / h
        (lower, upper), (p_plus, p_upper) = self.ends @ u.T, self.ends @ p.T
        below, p_minus = np.roll(upper, 1), np.roll(p_upper, 1)
        face = on.at(x=on.x - h / 2, phi=(lower + below) / 2)
        (left,), (right,) = face.speed([p_minus]), face.speed([p_plus])
        kink = p_plus - p_minus
        is_smooth = abs(kink) < 1e-7
        roe = (face.H([p_plus]) - face.H([p_minus])) / np.where(is_smooth, 1, kink)
        roe = np.where(is_smooth, (left + right) / 2, roe)
        excess = np.maximum(abs(roe), np.maximum(roe - left, right - roe)) - abs(roe)
        entropy = self.unless("no entropy fix", 0.25, 0) * h * excess * kink
        jump = (lower - below) * self.unless("downwind", 1, -1)
        from_below = entropy - np.maximum(roe, 0) * jump
        from_above = np.roll(entropy - np.minimum(roe, 0) * jump, -1)
        lifted = np.stack([from_below, from_above], axis=1) @ self.ends * 2 / (h * self.weights)
        x = self.unless("H at centres", self.places(on), on.x[..., None] + 0 * self.points)
        return lifted - on.at(x=x, phi=u).H([p])


class SemiLagrangian(Twin):
    """On a periodic line."""

    order, cfl = 5, 5

    def step(self, phi, dt, on):
        if on.periodic != (True,):
            raise ValueError("it needs a periodic line")
        slopes = np.diff(on.padded(phi, 1)) / on.spacing[0]
        q, reach = np.linspace(slopes.min(), slopes.max(), 33, retstep=True)
        q = q[:, None] + 0 * phi
        if np.diff(on.speed([q])[0], axis=0).min() < -1e-9:
            raise ValueError("H is not convex")
        for _ in range(self.unless("short search", 7, 1)):
            velocity = on.speed([q])
            cost = dt * (q * velocity[0] - on.H([q])) * self.unless("sign of the cost", 1, -1)
            found = on.interpolate(phi, on.x[:, None] - dt * velocity) + cost
            best = np.take_along_axis(q, found.argmin(axis=0)[None], axis=0)
            q, reach = best + reach * np.linspace(-1, 1, 17)[:, None], reach / 8
        return found.min(axis=0)
