"""Problems have the terms that they claim, and their minima are those of other solvers."""
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import optimize, sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator
from sklearn.linear_model import Lasso

import proxlens
from proxlens import Problem

pytestmark = pytest.mark.filterwarnings("ignore::proxlens.ProxLensWarning")


def shrink(v, amount):
    return np.sign(v) * np.maximum(np.abs(v) - amount, 0)


def composite_lasso(A, b, **options):
    return Problem.composite(lambda x: 0.5 * np.sum((A @ x - b) ** 2), lambda x: A.T @ (A @ x - b),
                             lambda x: 0.1 * np.abs(x).sum(), lambda v, step: shrink(v, 0.1 * step),
                             start=np.zeros(A.shape[1]), **options)


def scikit_learns_lasso(A, b):
    return Lasso(0.1 / len(b), fit_intercept=False, tol=1e-14, max_iter=10**6).fit(A, b).coef_


FORMS = [np.asarray, np.asfortranarray, lambda A: np.repeat(A, 2, 1)[:, ::2], np.ndarray.tolist,
         sparse.csr_matrix, sparse.coo_array, aslinearoperator]


@pytest.mark.parametrize("form", FORMS)
def test_the_lasso_agrees_with_scikit_learn(linear, form):
    A, b = linear
    lasso = Problem(form(A), b, noise="gaussian", prior="l1:weight=0.1", constraint="none")
    x = proxlens.solve(lasso, "fista", iterations=500, precision="double").x
    np.testing.assert_allclose(x, scikit_learns_lasso(A, b), atol=1e-6)


@pytest.mark.parametrize(
    "method", ["auto", "sparsa", "nvmbb", "fb", "admm", "heavy-ball", "double-fb:sigma=0.002"])
def test_other_methods_and_a_composite_reach_the_same_lasso(linear, method):
    A, b = linear
    for problem in (Problem(A, b, prior="l1:weight=0.1"), composite_lasso(A, b)):
        x = proxlens.solve(problem, method, iterations=5000).x
        np.testing.assert_allclose(x, scikit_learns_lasso(A, b), atol=1e-6)


@pytest.mark.parametrize("method",
                         ["auto", "gp", "sgp", "fista", "sfbem", "admm", "steepest-descent"])
@pytest.mark.parametrize("constraint, bounds", [("nonnegative", (0, np.inf)),
                                                ("box:min=-0.2,max=0.3", (-0.2, 0.3))])
def test_bounded_least_squares_agrees_with_scipy(linear, method, constraint, bounds):
    A, b = linear
    problem = Problem(A, b, constraint=constraint)
    if bounds[0] < 0 and method in ("sgp", "sfbem"):
        with pytest.raises(ValueError, match="nonnegative.*For this model choose"):
            proxlens.solve(problem, method)
        return
    wanted = optimize.lsq_linear(A, b, bounds, method="bvls", tol=1e-14)
    run = proxlens.solve(problem, method, iterations=5000)
    assert run.objective == pytest.approx(wanted.cost, rel=1e-9)
    np.testing.assert_allclose(run.x, wanted.x, atol=1e-6)


def test_a_metric_that_does_not_exist_is_reported(linear):
    with pytest.warns(proxlens.ProxLensWarning, match="without its metric"):
        proxlens.solve(Problem(*linear, constraint="nonnegative"), "sgp", iterations=1)


def test_poisson_agrees_with_scipy(random):
    A = random.random((40, 10))
    b = random.poisson(A @ random.uniform(0, 50, 10) + 1).astype(float)
    problem = Problem(A, b, "poisson:background=1")

    def divergence(x):
        u = A @ x + 1
        return np.sum(b * np.log(b / u) + u - b), A.T @ (1 - b / u)

    wanted = optimize.minimize(divergence, problem.start, jac=True, bounds=[(0, None)] * 10,
                               options={"ftol": 1e-15, "gtol": 1e-12})
    for method in ("sgp", "sfbem", "auto"):
        assert proxlens.solve(problem, method).objective == pytest.approx(wanted.fun, rel=1e-6)
    np.testing.assert_allclose(problem.positive_part(problem.start), A.sum(axis=0))


def test_the_terms_are_those_of_the_formulas(linear, random):
    A, b = linear
    x, steps = random.normal(size=25), random.uniform(0.5, 9, 25)
    lasso = Problem(A, b, prior="l1:weight=0.1", start=x)
    for problem in (lasso, composite_lasso(A, b)):
        assert problem.smooth(x) == pytest.approx(0.5 * np.sum((A @ x - b) ** 2))
        assert problem.objective(x) - problem.smooth(x) == pytest.approx(0.1 * np.abs(x).sum())
        np.testing.assert_allclose(problem.gradient(x), A.T @ (A @ x - b))
        np.testing.assert_allclose(problem.prox(x, 3), shrink(x, 0.3))
        np.testing.assert_allclose(problem.prox(x, steps), shrink(x, 0.1 * steps))
        assert problem.lipschitz == pytest.approx(np.linalg.norm(A, 2) ** 2, rel=1e-6)
    np.testing.assert_array_equal(lasso.start, x)
    np.testing.assert_allclose(lasso.adjoint(lasso.forward(x) - lasso.data), lasso.gradient(x))
    assert composite_lasso(A, b, lipschitz=500).lipschitz == 500
    assert Problem(A, b, constraint="nonnegative").objective(x) == np.inf


def test_lipschitz_bounds_a_smooth_prior_too():
    problem = Problem(np.eye(64), np.ones(64), prior="hs:weight=0.5,delta=0.1", shape=(8, 8),
                      boundary="periodic")
    assert problem.start.shape == (8, 8)
    assert problem.lipschitz == pytest.approx(1 + 8 * 0.5 / 0.1, rel=1e-5)


@pytest.mark.parametrize("options", [
    {"noise": "poisson", "prior": "hs:weight=0.02,delta=1", "precision": "double"},
    {"noise": "gaussian", "prior": "tv:weight=0.5", "precision": "single"},
    {"noise": "gaussian", "prior": "hs", "precision": "double"}])
def test_a_deblurring_problem_is_that_of_deblur(blurred, options):
    colour = np.dstack([blurred, blurred[::-1], blurred / 2]).clip(0)
    problem = Problem.deblurring(colour, "disk:radius=2", **options)
    run = proxlens.solve(problem, "sfbem", iterations=12, precision=options["precision"])
    result = proxlens.deblur(colour, "disk:radius=2", method="sfbem", iterations=12, tolerance=0,
                             **options)
    exact = options["precision"] == "double"
    np.testing.assert_allclose(run.trace["objective"], result.trace["objective"],
                               0 if exact else 1e-4)
    np.testing.assert_allclose(problem.image(run.x), result.image, atol=0 if exact else 0.1)
    assert problem.objective(run.x) == pytest.approx(run.objective, rel=1e-4)


def test_a_matrix_is_not_copied(random):
    A = random.random((400, 2000))
    for stored in (A, np.asfortranarray(A)):
        tracemalloc.start()
        problem = Problem(stored, np.ones(400))
        assert tracemalloc.get_traced_memory()[1] < A.nbytes / 10
        tracemalloc.stop()
        stored[0, 0] += 1
        assert problem.forward(np.eye(2000)[0])[0] == stored[0, 0]


def operator(A, adjoint):
    return LinearOperator(A.shape, matvec=lambda x: A @ x, rmatvec=adjoint, dtype=float)


@pytest.mark.parametrize("make, cause", [
    (lambda A, b: Problem(A, b[1:]), "60 rows, but b has 59"),
    (lambda A, b: Problem(A[0], b), "two axes"),
    (lambda A, b: Problem(A[:, :0], b), "empty"),
    (lambda A, b: Problem(A * 1j, b), "complex"),
    (lambda A, b: Problem(A * np.nan, b), "A has values that are NaN"),
    (lambda A, b: Problem(sparse.csr_matrix(A * np.inf), b), "NaN or infinite"),
    (lambda A, b: Problem(A, b * np.nan), "b has values that are NaN"),
    (lambda A, b: Problem(operator(A, lambda y: 1.01 * A.T @ y), b), "adjoint of A is wrong"),
    (lambda A, b: Problem(operator(A, None), b), "no rmatvec"),
    (lambda A, b: Problem(A, b, prior="l1"), "give a number"),
    (lambda A, b: Problem(A, b, prior="learned"), "only for pictures"),
    (lambda A, b: Problem(A, b, noise="poisson"), "no negative entry"),
    (lambda A, b: Problem(A, b, shape=(4, 4)), "25 columns"),
    (lambda A, b: Problem(A, b).gradient(b), "must have"),
    (lambda A, b: Problem(A, b).prox(A[0], -1), "positive"),
    (lambda A, b: Problem(A, b).image(A[0]), "not made from a picture"),
    (lambda A, b: proxlens.solve(Problem(A, b), "wiener"), "Fourier"),
    (lambda A, b: proxlens.solve(Problem(A, b), "fistaa"), "Did you mean 'fista'"),
    (lambda A, b: proxlens.solve(composite_lasso(A, b), "cgls"), "prior none"),
    (lambda A, b: proxlens.solve(Problem(A, b), lambda problem, x: x), "must yield"),
    (lambda A, b: proxlens.solve(Problem(A, b), lambda problem, x: iter([b])), "An iterate of"),
    (lambda A, b: Problem.composite(np.sum, lambda x: x[1:], start=b), "result of gradient"),
    (lambda A, b: Problem.composite(np.abs, np.sign, start=b), "result of f"),
    (lambda A, b: Problem.deblurring(np.ones((2, 9, 9)), "box", channel_axis=0), "Give one"),
    (lambda A, b: Problem.paper("sfbem-deblur"), "several problems"),
    (lambda A, b: Problem.paper("sfbem-sensing:t1=5", quick=True), "not of its problem")])
def test_bad_input_names_its_cause(linear, make, cause):
    with pytest.raises(ValueError, match=cause):
        make(*linear)


def test_an_exception_in_an_operator_arrives_as_itself(linear):
    A, b = linear
    calls = []

    def adjoint(y):
        calls.append(y)
        return A.T @ y if len(calls) < 9 else 1 / 0

    problem = Problem(operator(A, adjoint), b)
    with pytest.raises(ZeroDivisionError):
        proxlens.solve(problem, "fista")
    with pytest.raises(ZeroDivisionError):
        problem.lipschitz
    assert problem.smooth(problem.start) == pytest.approx(b @ b / 2)


def test_threads_may_share_a_problem(linear, random):
    A, b = linear
    problem = Problem(aslinearoperator(A), b, prior="l1:weight=0.1")
    points = random.normal(size=(200, 25))
    with ThreadPoolExecutor(4) as pool:
        runs = pool.map(lambda _: proxlens.solve(problem, "landweber", iterations=50), range(4))
        gradients = list(pool.map(problem.gradient, points))
    np.testing.assert_allclose(gradients, (points @ A.T - b) @ A)
    assert len({run.objective for run in runs}) == 1


def test_a_gradient_or_a_prox_that_does_not_belong_is_refused(linear):
    A, b = linear
    smooth = (lambda x: 0.5 * np.sum((A @ x - b) ** 2)), (lambda x: A.T @ (A @ x - b))
    start = np.zeros(A.shape[1])
    with pytest.raises(ValueError, match="gradient is not that of f"):
        Problem.composite(smooth[0], lambda x: -smooth[1](x), start=start)
    with pytest.raises(ValueError, match="prox is not that of g"):
        Problem.composite(*smooth, lambda x: 0.1 * np.abs(x).sum(), lambda v, _: shrink(v, 0.1),
                          start=start)


@pytest.mark.parametrize("radius", [0.1, 0.3, 0.7])
def test_a_projection_may_round_out_of_its_set(linear, radius):
    A, b = linear

    def project(v, _):
        return v * radius / max(np.linalg.norm(v), radius)

    ball = Problem.composite(lambda x: 0.5 * np.sum((A @ x - b) ** 2), lambda x: A.T @ (A @ x - b),
                             lambda x: 0 if np.linalg.norm(x) <= radius else np.inf, project,
                             start=np.zeros(A.shape[1]))
    x = proxlens.solve(ball).x
    assert np.allclose(project(x - ball.gradient(x) / ball.lipschitz, 1), x, atol=1e-6)
    assert ball.objective(np.ones_like(x)) == np.inf


def test_a_prox_keeps_nan(linear):
    problem = Problem(*linear, constraint="nonnegative")
    assert np.isnan(problem.prox(problem.start + np.nan, 1)).all()


def test_the_minimum_is_found_where_columns_differ_in_size(linear):
    A, b = linear
    sizes = np.where(np.arange(A.shape[1]) % 2, 1, 1e-6)
    problem = Problem(A * sizes, b, prior="l1:weight=1e-9")
    known = problem.objective(np.linalg.lstsq(A, b, rcond=None)[0] / sizes)
    assert known * 0.99 < proxlens.race(problem, "fista", iterations=20).optimum <= known


def test_names_come_back_from_a_csv(linear, tmp_path):
    names = ["BB #1", "BB #2", 'say "hi", [so]', "% of it"]
    race = proxlens.race(Problem(*linear), dict.fromkeys(names, "gp"), iterations=8)
    race.save(tmp_path / "r.csv")
    assert list(proxlens.Race.load(tmp_path / "r.csv").runs) == names
