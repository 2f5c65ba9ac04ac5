"""The packages that the product is meant to stand on are declared, imported and frozen with it."""

import ast
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
USERS = {
    "PySide6": "syphgui/window",
    "pyqtgraph": "syphgui/charts",
    "numpy": "engine",
    "scipy": "engine",
    "pandas": "engine",
}


def imported_in(folder):
    nodes = [n for p in (ROOT / folder).rglob("*.py") for n in ast.walk(ast.parse(p.read_bytes()))]
    names = [alias.name for n in nodes if isinstance(n, ast.Import) for alias in n.names]
    names += [n.module or "" for n in nodes if isinstance(n, ast.ImportFrom)]
    return {name.partition(".")[0] for name in names}


@pytest.mark.parametrize("package", USERS)
def test_it_is_a_dependency_that_is_used_and_not_left_out_of_the_installer(package):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert any(each.startswith(package) for each in project["dependencies"])
    assert package in imported_in(USERS[package])
    recipe = (ROOT / "build_installer.spec").read_text("utf-8")
    assert package not in re.search('UNUSED_MODULES = """(.*?)"""', recipe, re.S)[1].split()
    assert "pyinstaller" in project["optional-dependencies"]["bundle"]


def test_the_window_works_on_a_thread_pool_and_draws_with_pyqtgraph(user):
    import pyqtgraph
    from PySide6.QtCore import QThreadPool

    user.open("gumel2018")
    assert isinstance(user.window.runner._pool, QThreadPool)
    assert len([v for v in user.window.findChildren(pyqtgraph.GraphicsView) if v.isVisible()]) == 4


def test_the_first_curve_does_not_wait_for_pandas():
    imports = "sys, syphgui.window.workbench, syphgui.features.simulate.page"
    program = f"import {imports}; print('pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "False"
