"""Each textbook method and typed rule against its definition in NumPy, iterate by iterate."""
import itertools

import numpy as np
import pytest
from scipy import optimize

import proxlens
from proxlens import Problem


def assert_same_iterates(problem, method, definition, count=12, tolerance=1e-9):
    ours = []
    proxlens.solve(problem, method, iterations=count,
                   callback=lambda iterate: ours.append(iterate.x))
    wanted = list(itertools.islice(definition, count))
    assert len(ours) == count + 1
    last_move = np.abs(wanted[-1] - wanted[-2]).max()
    assert last_move > 10 * tolerance, "It has settled, and tells nothing."
    np.testing.assert_allclose(ours[1:], wanted, atol=tolerance, rtol=0)


def shrink(v, amount):
    return np.sign(v) * np.maximum(np.abs(v) - amount, 0)


class Squares:
    """½‖Ax − b‖², with singular values from 1 to 12."""

    def __init__(self, random):
        left, _, right = np.linalg.svd(random.normal(size=(60, 25)), full_matrices=False)
        self.A = left * np.linspace(1, 12, 25) @ right
        self.b = 5 * random.normal(size=60)
        self.start = np.zeros(25)
        self.L = 144

    def value(self, x):
        return 0.5 * np.sum((self.A @ x - self.b) ** 2)

    def gradient(self, x):
        return self.A.T @ (self.A @ x - self.b)

    def problem(self, **model):
        return Problem(self.A, self.b, **model)


class Smoothed(Squares):
    """The same, plus 3 Σ √((Dx)² + ¼), which is not quadratic."""

    D = np.diff(np.eye(25), axis=0)

    def value(self, x):
        return super().value(x) + 3 * np.sum(np.hypot(self.D @ x, 0.5)) + 3 * 0.5

    def gradient(self, x):
        return super().gradient(x) + 3 * self.D.T @ (self.D @ x / np.hypot(self.D @ x, 0.5))

    def hessian(self, x):
        return self.A.T @ self.A + 3 * self.D.T * (0.25 / np.hypot(self.D @ x, 0.5) ** 3) @ self.D

    def problem(self):
        return super().problem(prior="hs:weight=3,delta=0.5")


@pytest.fixture
def squares(random):
    return Squares(random)


@pytest.fixture
def smoothed(random):
    return Smoothed(random)


def exact_step(f, x, d, _):
    return optimize.brentq(lambda step: f.gradient(x + step * d) @ d, 0, 1e3, xtol=1e-16)


def wolfe_step(f, x, d, step, curvature):
    slope, low, high = f.gradient(x) @ d, 0, np.inf
    while True:
        there = f.gradient(x + step * d) @ d
        if f.value(x + step * d) > f.value(x) + 1e-4 * step * slope or there > -curvature * slope:
            high = step
        elif there < curvature * slope:
            low = step
        else:
            return step
        step = (low + high) / 2 if high < np.inf else 2 * step


def steepest_descent(f, search):
    x = f.start
    while True:
        d = -f.gradient(x)
        x = x + search(f, x, d, 1) * d
        yield x


def test_steepest_descent_with_the_exact_search(squares, smoothed):
    for f in (squares, smoothed):
        assert_same_iterates(f.problem(), "steepest-descent", steepest_descent(f, exact_step))


@pytest.mark.parametrize("curvature", [0.9, 0.1])
def test_steepest_descent_with_the_wolfe_search(smoothed, curvature):
    assert_same_iterates(smoothed.problem(), f"steepest-descent-wolfe:curvature={curvature}",
                         steepest_descent(smoothed, lambda *line: wolfe_step(*line, curvature)))


def conjugate_gradients(matrix, right):
    """Hestenes and Stiefel's, from 0. It yields the solution so far and its residual."""
    x, residual, d = np.zeros(len(right)), right, right
    while True:
        size = residual @ residual
        step = size / (d @ matrix @ d)
        x, residual = x + step * d, residual - step * matrix @ d
        d = residual + residual @ residual / size * d
        yield x, residual


@pytest.mark.parametrize("method", ["cg", "cg:beta=fletcher-reeves"])
def test_linear_conjugate_gradients(squares, method):
    A, b = squares.A, squares.b
    assert_same_iterates(squares.problem(prior="tikhonov:weight=2,order=0"), method,
                         (x for x, _ in conjugate_gradients(A.T @ A + 2 * np.eye(25), A.T @ b)))


@pytest.mark.parametrize("rule", ["polak-ribiere", "fletcher-reeves"])
@pytest.mark.parametrize("search", ["exact", "wolfe"])
def test_nonlinear_conjugate_gradients(smoothed, rule, search):
    def definition(f):
        x, step = f.start, 1
        gradient = f.gradient(x)
        d = -gradient
        while True:
            step = (exact_step(f, x, d, step) if search == "exact"
                    else wolfe_step(f, x, d, step, 0.1))
            x = x + step * d
            yield x
            old, gradient = gradient, f.gradient(x)
            change = gradient if rule == "fletcher-reeves" else gradient - old
            d = -gradient + max(gradient @ change / (old @ old), 0) * d

    assert_same_iterates(smoothed.problem(), f"cg:beta={rule},search={search}",
                         definition(smoothed), tolerance=1e-8)


def test_cgls(squares):
    def definition(A, x, residual):
        d = s = A.T @ residual
        while True:
            q = A @ d
            size = s @ s
            x, residual = x + size / (q @ q) * d, residual - size / (q @ q) * q
            s = A.T @ residual
            d = s + s @ s / size * d
            yield x

    assert_same_iterates(squares.problem(), "cgls", definition(squares.A, squares.start, squares.b))
    assert proxlens.solve(squares.problem(), "cgls", iterations=9).report["blur_applications"] == 19


@pytest.mark.parametrize("method, alpha, beta, weight", [
    ("heavy-ball", 1.9 * 0.2 / 144, 0.8, 0), ("heavy-ball:alpha=0.02,beta=0.7", 0.02, 0.7, 0),
    ("heavy-ball:alpha=0.005,beta=0.5", 0.005, 0.5, 9)])
def test_heavy_ball(squares, method, alpha, beta, weight):
    def definition(x, old):
        while True:
            x, old = shrink(x - alpha * squares.gradient(x) + beta * (x - old), alpha * weight), x
            yield x

    assert_same_iterates(squares.problem(prior=f"l1:weight={weight}"), method,
                         definition(squares.start, squares.start))


def test_newton_cg(smoothed):
    def definition(f, x):
        while True:
            gradient = f.gradient(x)
            length = np.linalg.norm(gradient)
            d = next(d for d, residual in conjugate_gradients(f.hessian(x), -gradient)
                     if np.linalg.norm(residual) <= min(0.5, np.sqrt(length)) * length)
            step = 1
            while f.value(x + step * d) > f.value(x) + 1e-4 * step * gradient @ d:
                step /= 2
            x = x + step * d
            yield x

    # Ours takes its products with the Hessian as differences of gradients.
    assert_same_iterates(smoothed.problem(), "newton-cg", definition(smoothed, smoothed.start),
                         count=7, tolerance=1e-6)


@pytest.mark.parametrize("prior, K", [("l1", np.eye(25)), ("tv", Smoothed.D)])
def test_subgradient(squares, prior, K):
    def definition(x):
        for k in itertools.count():
            v = squares.gradient(x) + 4 * K.T @ np.sign(K @ x)
            x = np.clip(x - v / squares.L / np.sqrt(k + 1), -0.3, 0.4)
            yield x

    problem = squares.problem(prior=f"{prior}:weight=4", constraint="box:min=-0.3,max=0.4")
    assert_same_iterates(problem, "subgradient", definition(squares.start))


@pytest.mark.parametrize("method, penalty", [("admm", 14.4), ("admm:penalty=3", 3)])
def test_admm(squares, method, penalty):
    def definition(A, b, z, u):
        while True:
            x = np.linalg.solve(A.T @ A + penalty * np.eye(25), A.T @ b + penalty * (z - u))
            z = shrink(x + u, 9 / penalty)
            u = u + x - z
            yield z

    assert_same_iterates(squares.problem(prior="l1:weight=9"), method,
                         definition(squares.A, squares.b, squares.start, squares.start),
                         tolerance=1e-6)


def test_truncated_svd(random):
    image = random.random((9, 12))
    problem = Problem.deblurring(image, random.random((3, 3)) + 0.5, noise="gaussian", prior="none",
                                 constraint="none", boundary="periodic", flaws="ignore")
    H = np.array([problem.forward(unit.reshape(9, 12)).ravel() for unit in np.eye(108)]).T
    left, values, right = np.linalg.svd(H)
    kept = values >= 0.1 * values[0]
    assert 10 < kept.sum() < 100
    run = proxlens.solve(problem, "tsvd:threshold=0.1")
    assert run.report["iterations"] == 1
    np.testing.assert_allclose(
        run.x.ravel(), right[kept].T @ (left[:, kept].T @ image.ravel() / values[kept]), atol=1e-10)


PLAIN = "custom:metric=identity,search=none,steplength=formula,"


@pytest.mark.parametrize("typed, rule", [
    ("ss/sy", lambda k, s, y, last: s @ s / (s @ y)),
    ("mod(k,2)==0 ? sᵀy/yᵀy : √(sᵀs/yᵀy)",
     lambda k, s, y, last: s @ y / (y @ y) if k % 2 == 0 else np.sqrt(s @ s / (y @ y))),
    ("min(sqrt(1+alpha/alpha2)*alpha, sqrt(ss/yy)/2)",
     lambda k, s, y, last: min(np.sqrt(1 + last[-1] / last[-2]) * last[-1],
                               np.sqrt(s @ s / (y @ y)) / 2)),
    ("-ss", lambda k, s, y, last: last[-1])])
def test_a_typed_steplength(squares, typed, rule):
    def definition(x, steps):
        for k in itertools.count(1):
            old, x = x, x - steps[-1] * squares.gradient(x)
            yield x
            steps.append(rule(k, x - old, squares.gradient(x) - squares.gradient(old), steps))

    assert_same_iterates(squares.problem(), PLAIN + f"alpha-k={typed},alpha=0.004",
                         definition(squares.start, [0.004, 0.004]))


def test_a_typed_inertia(squares):
    def definition(x, old, beta):
        for k in itertools.count():
            beta = (k - 1) / (k + 2) + beta / 10 if k > 0 else 0
            y = x + beta * (x - old)
            x, old = shrink(y - squares.gradient(y) / squares.L, 9 / squares.L), x
            yield x

    assert_same_iterates(squares.problem(prior="l1:weight=9"),
                         PLAIN + "alpha-k=1/L,inertia=formula,beta-k=(k-1)/(k+2)+beta/10",
                         definition(squares.start, squares.start, 0))
