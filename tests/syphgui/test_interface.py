"""`import syphgui`: the manual's examples, and agreement with the commands."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import syphgui

ROOT = Path(__file__).parents[2]
EXAMPLES = re.findall(
    r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text("utf-8"), re.S
)


@pytest.mark.parametrize("number", range(len(EXAMPLES)))
def test_the_manuals_examples_run(number, tmp_path, monkeypatch, capsys, qapp):
    monkeypatch.chdir(tmp_path)
    exec(EXAMPLES[number], {})  # noqa: S102
    assert capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "call"),
    [
        (
            "simulate jing2021 --set u1=0.1",
            lambda: syphgui.simulate(syphgui.open_project("jing2021", values={"u1": 0.1})),
        ),
        ("analyse momoh2021", lambda: syphgui.analyse("momoh2021")),
        ("bifurcate jing2021 --vary m_1", lambda: syphgui.bifurcate("jing2021", "m_1")),
        ("sensitivity jing2021 --samples 50", lambda: syphgui.sensitivity("jing2021", samples=50)),
        ("control jing2021 --only u1", lambda: syphgui.control("jing2021", only=["u1"])),
        ("plan zambia --draws 20", lambda: syphgui.plan("zambia", draws=20)),
        ("antenatal ucayali", lambda: syphgui.districts("ucayali")),
    ],
)
def test_a_result_is_what_its_command_prints(command, words, call):
    result = call()
    assert result.to_dict() == command(*words.split(), "--json").json
    assert len(repr(result)) < 220 and len(result.to_frame()) > 0


def test_draws_samples_and_states_are_within_reach():
    assert len(syphgui.fit("zambia").draws) == 500
    sampled = syphgui.sensitivity("jing2021", samples=50)
    assert sampled.samples["response"].mean() == pytest.approx(sampled.mean)
    states = syphgui.control("jing2021", only=["u1"]).states
    assert states[["I_p", "I_s", "L", "I_t"]].sum(axis=1).tolist() == pytest.approx(
        states["prevalence"].tolist()
    )


def test_a_mistyped_setting_is_refused_and_not_ignored():
    with pytest.raises(syphgui.InputError, match="sampels"):
        syphgui.sensitivity("jing2021", sampels=50)


def test_no_widget_is_loaded_and_a_users_own_resources_module_does_no_harm(tmp_path):
    (tmp_path / "resources.py").write_text("BEDS = 12\n")
    (tmp_path / "study.py").write_text(
        f"import sys; sys.path.append({str(ROOT)!r})\n"
        "import resources, syphgui\n"
        "[getattr(syphgui, name) for name in syphgui.__all__]\n"
        "print(round(syphgui.analyse('jing2021').r0, 4), 'PySide6.QtWidgets' in sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "study.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout.split() == ["1.1147", "False"], done.stderr
