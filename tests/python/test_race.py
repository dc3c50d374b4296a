"""Races in Python and on the command line: their figures, tables and files."""
import csv
import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import pyplot
from PIL import Image
from scipy.io import savemat

import proxlens
from proxlens import Problem

HOSTILE = r"_=a&b% $x^$ \input{y} <i>"


def forward_backward(problem, x):
    step = 1 / problem.lipschitz
    while True:
        x = problem.prox(x - step * problem.gradient(x), step)
        yield x


@pytest.fixture
def lasso(linear):
    return Problem(*linear, prior="l1:weight=0.1", name="lasso")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def rows_of(path):
    with open(path, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_a_generator_races_as_our_own_method_does(lasso):
    race = proxlens.race(lasso, {"Ours": "landweber", "Mine": forward_backward}, iterations=40)
    ours, mine = race.runs["Ours"].trace, race.runs["Mine"].trace
    for key in ("iteration", "objective", "distance", "gradient_mapping"):
        np.testing.assert_allclose(mine[key], ours[key], rtol=1e-8, err_msg=key)
    # Ours has applied A to its start already, which a generator does in its first step.
    np.testing.assert_array_equal(mine["blur_applications"], ours["blur_applications"] - 1)
    assert np.all(np.diff(mine["seconds"]) > 0)


def test_the_measures_are_those_of_their_formulas(lasso):
    iterates = []
    race = proxlens.race(lasso, "ista", iterations=15, callback=lambda one: iterates.append(one.x))
    best = proxlens.solve(lasso, "sparsa", iterations=5000)
    assert race.optimum == pytest.approx(best.objective, rel=1e-12)
    trace = race.runs["ista"].trace
    np.testing.assert_allclose(trace["gap"], trace["objective"] / best.objective - 1, rtol=1e-6)
    np.testing.assert_allclose(trace["distance"], np.linalg.norm(iterates - best.x, axis=1),
                               atol=1e-6)
    np.testing.assert_allclose(
        trace["gradient_mapping"],
        [np.linalg.norm(x - lasso.prox(x - lasso.gradient(x), 1)) for x in iterates])
    alone = proxlens.solve(lasso, "ista", iterations=15).trace
    np.testing.assert_array_equal(trace["blur_applications"], alone["blur_applications"])


def test_measuring_does_not_disturb_an_inexact_step(blurred):
    problem = Problem.deblurring(blurred, "box:size=3", noise="gaussian", prior="tv:weight=2")
    race = proxlens.race(problem, "fista", iterations=8, reference=False)
    np.testing.assert_array_equal(race.runs["fista"].x,
                                  proxlens.solve(problem, "fista", iterations=8).x)
    assert race.minimiser is None and "distance" not in race.runs["fista"].trace


def test_an_exact_fit_has_a_gap(random):
    race = proxlens.race(Problem(random.normal(size=(10, 30)), random.normal(size=10)), "cgls")
    assert race.optimum == 0 and race.runs["cgls"].report["to_gap"]["1e-7"]["iterations"] <= 10


def test_methods_that_end_diverge_or_cheat(linear):
    def short(problem, x):
        yield x + 0.01

    def wild(problem, x):
        yield from (x + 1, x * np.nan, x)

    def infeasible(problem, x):
        yield np.linalg.lstsq(*linear, rcond=None)[0]

    race = proxlens.race(Problem(*linear, constraint="nonnegative"),
                         [short, wild, infeasible, "gp"])
    assert race.runs["short"].report["iterations"] == 1
    assert race.runs["wild"].report["stop_reason"] == "diverged"
    assert np.all(race.runs["wild"].x == 1)
    assert race.runs["infeasible"].objective == np.inf
    assert race.optimum == pytest.approx(race.runs["gp"].objective)


def test_an_exception_in_a_method_arrives_as_itself(lasso):
    def broken(problem, x):
        yield x
        raise LookupError("mine")

    with pytest.raises(LookupError, match="mine"):
        proxlens.race(lasso, ["fista", broken])


def test_every_problem_of_the_papers_can_be_raced():
    names = proxlens.paper_problems()
    assert {"sfbem-sensing", "nvmbb-mri:problem=radial", "linesearch-regression"} <= set(names)
    race = proxlens.race(names, ["nmbb"], iterations=5, quick=True, reference=False)
    assert len(race.problems) == len(names)
    for problem in race.problems:
        values = problem.runs["nmbb"].trace["objective"]
        assert values.min() < values[0], problem.name


@pytest.mark.parametrize("experiment, problem, label, method", [
    ("sfbem-sensing", "", "spiral", "spiral"), ("sfbem-deblur", "cameraman", "sfbem", "sfbem")])
def test_a_papers_problem_is_the_one_that_reproduce_solves(cli, experiment, problem, label, method):
    chosen = ["--set", f"problem={problem}"] if problem else []
    cli.json("reproduce", experiment, "--quick", "--seed", 3, "--set", "iterations=9", "-o", ".",
             *chosen)
    (path,) = cli.folder.glob(f"*-trace-{label}.csv")
    posed = Problem.paper(experiment + (f":problem={problem}" if problem else ""), seed=3,
                          quick=True)
    assert list(proxlens.solve(posed, method, iterations=9).trace["objective"]) == [
        float(row["objective"]) for row in rows_of(path)]


def random_lasso(seed):
    random = np.random.default_rng(seed)
    return Problem(random.normal(size=(30, 20)), random.normal(size=30), prior="l1:weight=1")


def test_spreads_and_profiles_follow_from_the_traces():
    race = proxlens.race(random_lasso, ["fista", "sparsa", "subgradient"], seeds=5, gap=1e-6)
    work = np.array([[
        min(run.trace["blur_applications"][run.trace["gap"] <= 1e-6].astype(float), default=np.inf)
        for run in problem.runs.values()
    ] for problem in race.problems])
    assert np.isfinite(work[:, :2]).all() and np.isinf(work[:, 2]).all()
    row = next(csv.DictReader(io.StringIO(race.table("csv"))))
    assert [float(row[f"applications{end}"]) for end in ("", "_least", "_greatest")] == list(
        np.percentile(work[:, 0], [50, 0, 100]))
    assert f"{np.median(work[:, 0]):g} [{work[:, 0].min():g}, {work[:, 0].max():g}]" in race.table()
    ratios = work / work.min(axis=1, keepdims=True)
    for line, own in zip(race.profile().axes[0].lines, ratios.T):
        np.testing.assert_allclose(line.get_ydata(),
                                   [np.mean(own <= tau) for tau in line.get_xdata()])
    with pytest.raises(ValueError, match="race.problems"):
        race.optimum


def test_a_figure_has_its_look_and_every_name(lasso, tmp_path):
    methods = {f"run {a}": f"fista:a={a}" for a in range(2, 12)} | {HOSTILE: "ista"}
    race = proxlens.race(lasso, methods, iterations=30)
    figure = race.plot(size=(3.4, 3), font_size=7, ylim=(1e-8, 10), file=tmp_path / "race.pdf")
    (panel,) = figure.axes
    legend = panel.get_legend()
    assert [text.get_text() for text in legend.get_texts()] == list(methods)
    box = legend.get_window_extent()
    assert box.x0 >= 0 and box.x1 <= figure.bbox.x1 and box.y0 >= panel.get_window_extent().y1
    assert len({(line.get_marker(), str(line._unscaled_dash_pattern))
                for line in panel.lines}) == 11
    assert tuple(figure.get_size_inches()) == (3.4, 3) and panel.get_ylim() == (1e-8, 10)
    assert b"/Type3" not in (tmp_path / "race.pdf").read_bytes()


def test_names_stay_text_in_tables(lasso):
    race = proxlens.race(lasso, {HOSTILE: "ista", "=1+1": "fista"})
    assert (r"\_=a\&b\% \$x\textasciicircum{}\$ \textbackslash{}input\{y\} $<$i$>$ & "
            in race.table("latex"))
    assert [row["method"]
            for row in csv.DictReader(io.StringIO(race.table("csv")))] == [HOSTILE, "'=1+1"]
    with pytest.raises(ValueError, match="latex"):
        race.table("word")


@pytest.mark.parametrize("name", ["race.proxlens", "race.csv"])
def test_a_saved_race_opens_beside_the_command_lines(cli, linear, lasso, name):
    race = proxlens.race(lasso, {"=Mine": forward_backward, "Theirs": "fista"}, iterations=60)
    race.save(name)
    loaded = proxlens.Race.load(name)
    np.testing.assert_array_equal(loaded.runs["=Mine"].trace["objective"],
                                  race.runs["=Mine"].trace["objective"])
    np.save("A.npy", linear[0])
    np.savetxt("b.txt", linear[1])
    report = cli.json("race", "--matrix", "A.npy", "--data", "b.txt", "--prior", "l1:weight=0.1",
                      "--method", "fista", "--iterations", 60, "--with", name, "-o", "out")
    assert report["warnings"] == [] and report["minimum"] == race.optimum
    ours, mine, theirs = report["runs"]
    assert (mine["name"], theirs["name"]) == ("=Mine", "Theirs")
    assert ours["objective"] == theirs["objective"]
    assert mine["gap"] == race.runs["=Mine"].report["gap"]
    assert list(proxlens.Race.load("out/race.proxlens").runs) == ["FISTA", "=Mine", "Theirs"]


def test_a_matlab_file_may_hold_both_a_and_b(cli, linear, lasso):
    savemat("both.mat", {"b": linear[1], "A": linear[0]})
    report = cli.json("race", "--matrix", "both.mat", "--prior", "l1:weight=0.1", "--method",
                      "fista")
    assert report["minimum"] == pytest.approx(proxlens.race(lasso, "fista").optimum, rel=1e-12)


def test_the_command_line_races_several_problems_and_seeds_as_python_does(cli):
    methods = ["sgp", "custom:steplength=formula,alpha-k=min(ss/sy,100),metric=identity"]
    report = cli.json("race", "--problem", "sfbem-density", "--problem",
                      "sfbem-deblur:problem=micro", "--quick", "--seeds", 2, "--method",
                      ",".join(methods), "--gap", "1e-3", "--name", "A", "--name", "B", "-o", "out")
    race = proxlens.race(["sfbem-density", "sfbem-deblur:problem=micro"], dict(zip("AB", methods)),
                         quick=True, seeds=2, gap=1e-3)
    assert report["profiles"]["applications"] == race.report["profiles"]["applications"]
    assert len({problem["minimum"] for problem in report["problems"]}) == 4
    assert [problem["minimum"]
            for problem in report["problems"]] == [one.optimum for one in race.problems]
    assert {"out/race-profile-by-seconds.png", "out/race-problem-2-distance.png",
            "out/race-table.tex"} <= set(report["files"])
    assert len({(row["problem"], row["seed"], row["run"]) for row in rows_of("out/race.csv")}) == 8


PICTURE = ["in.npy", "--psf", "box:size=3", "--noise", "gaussian", "--prior", "hs:weight=1,delta=1",
           "--precision", "double", "--iterations", 20]


def test_a_race_on_a_picture_has_the_measures_too(cli, blurred):
    np.save("in.npy", blurred)
    cli.json("race", *PICTURE, "--boundary", "periodic", "--method", "sgp", "-o", "out")
    problem = Problem.deblurring(blurred, "box:size=3", noise="gaussian",
                                 prior="hs:weight=1,delta=1", boundary="periodic")
    trace = proxlens.race(problem, "sgp", iterations=20).runs["sgp"].trace
    rows = rows_of("out/race.csv")
    assert list(rows[0])[-1] == "run" and rows[0]["run"] == "sgp"
    for key in ("gap", "distance", "gradient_mapping"):
        np.testing.assert_allclose([float(row[key]) for row in rows], trace[key], rtol=1e-3,
                                   err_msg=key)


def test_the_command_lines_figures_have_their_size_font_and_names(cli, blurred):
    np.save("in.npy", blurred)
    names = [HOSTILE, *(f"run {a}" for a in range(3, 13))]
    cli.json("race", *PICTURE, "--method", ",".join(f"fista:a={a}" for a in range(2, 13)),
             *(word for name in names for word in ("--name", name)), "-o", "out",
             "--format", "pdf,svg,png", "--size", "4x3in", "--font", "DejaVu Serif,7",
             "--x-range", "0:10", "--y-range", "1e-3:1")
    stem = "out/race-gap-by-iteration"
    with open(stem + ".pdf", "rb") as file:
        assert re.search(rb"MediaBox \[0 0 288(\.0+)? 216(\.0+)?\]", file.read())
    assert Image.open(stem + ".png").size == (1440, 1080)
    drawing = ElementTree.parse(stem + ".svg").getroot()
    assert float(drawing.get("width").removesuffix("mm")) == pytest.approx(101.6, abs=0.3)
    texts = drawing.findall(".//{*}text")
    assert set(names) <= {text.text for text in texts}
    assert {text.get("font-family") for text in texts} == {"DejaVu Serif"}
    assert "20" not in {text.text for text in texts}
    assert len({group.get("stroke-dasharray") for group in drawing.iter()} - {None}) >= 4


@pytest.mark.parametrize("words, cause", [
    ("--method sgp", "needs INPUT, --problem or --matrix"),
    ("--problem sfbem-sensing", "needs --method"),
    ("--problem sfbem-sensin --method sgp", "Did you mean"),
    ("--problem sgp-discrepancy --method sgp", "no one objective"),
    ("--problem nvmbb-mri --quick --method sgp", "On 'nvmbb-mri poisson-disc (quick)'"),
    ("--problem sfbem-sensing --prior tv --method sgp", "its own parameters"),
    ("--matrix A.npy --method fista", "Give a file with b"),
    ("--matrix A.npy --data A.npy --method fista", "3 rows, but b has 9"),
    ("--matrix A.npy --data b.npy --psf box --method fista", "setting for pictures"),
    ("--matrix A.npy --data b.npy --seeds 3 --method fista", "--problem"),
    ("--matrix A.npy --data b.npy --method fista --size 8x6", "8.5x6cm"),
    ("--matrix A.npy --data b.npy --method fista --y-range 0:1", "above 0"),
    ("--matrix A.npy --data b.npy --method fista --name a --name b", "only 1 run"),
    ("--with A.npy", "Cannot read")])
def test_the_command_line_names_the_cause(cli, words, cause):
    np.save("A.npy", np.eye(3))
    np.save("b.npy", np.ones(3))
    assert cause in cli.refusal("race", *words.split(), "-o", "out")
    assert not (cli.folder / "out").exists()
