"""The examples and the manual's code run, and the stubs are those of the compiled module."""
import ast
import re
import runpy
from pathlib import Path

import nbclient
import nbformat
import pytest

import proxlens

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "python/examples"


@pytest.mark.parametrize("name", ["photograph", "stack", "new_method"])
def test_a_notebook_runs_and_draws(name, tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(EXAMPLES / f"{name}.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)


def test_a_new_steplength_is_raced_and_printed_in_under_40_lines(cli):
    script = EXAMPLES / "new_steplength.py"
    assert len(script.read_text(encoding="utf-8").splitlines()) < 40
    race = runpy.run_path(str(script))["race"]
    assert all(one.runs["Adaptive"].report["gap"] < 1e-2 for one in race.problems)
    assert Path("steplengths.pdf").stat().st_size > 0
    assert Path("steplengths.tex").read_text(encoding="utf-8").count("Adaptive") == 3


@pytest.mark.filterwarnings("ignore::proxlens.ProxLensWarning")
def test_the_manuals_code_runs(cli):
    """But for the blocks that import what the tests lack."""
    text = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    blocks = [block for block in re.findall(r"```python\n(.*?)```", text, re.DOTALL)
              if not re.search("import (nd2|bioio|deepinv|onnxruntime)", block)]
    assert len(blocks) >= 5
    names = {}
    for block in blocks:
        exec(block, names)
    assert Path("race.proxlens").exists()


def test_the_stubs_name_all_that_is_compiled():
    def public(thing):
        return {name for name in vars(thing) if not name.startswith("_")}

    def declared(node):
        names = (getattr(one, "name", None) or one.target.id for one in node.body
                 if isinstance(one, (ast.FunctionDef, ast.ClassDef, ast.AnnAssign)))
        return {name for name in names if not name.startswith("_")}

    stubs = ast.parse((ROOT / "python/proxlens/_core.pyi").read_text(encoding="utf-8"))
    assert declared(stubs) == public(proxlens._core)
    for node in stubs.body:
        if isinstance(node, ast.ClassDef):
            assert declared(node) == public(getattr(proxlens._core, node.name)), node.name


def test_all_that_is_public_has_a_docstring():
    for thing in (getattr(proxlens, name) for name in proxlens.__all__ if name != "Method"):
        members = vars(thing).items() if isinstance(thing, type) else []
        described = [thing] + [getattr(thing, name) for name, member in members
                               if not name.startswith("_") and hasattr(member, "__get__")]
        assert all(one.__doc__ for one in described), thing
