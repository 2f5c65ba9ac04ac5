import csv

import numpy as np
import pytest
from PySide6.QtGui import QImage

from tests.models import SIR_FILE

ONLY_BETA = ["--range", "N=fixed", "--range", "gamma=fixed", "--range"]


def test_the_default_is_the_uncertainty_of_r0(command):
    found = command("sensitivity", "saadroy2016", "--json").json
    assert [found["mean"], *found["interval"]] == pytest.approx([2.22, 1.48, 3.03], rel=0.015)
    assert found["prcc"]["beta_2"] == pytest.approx(0.95, abs=0.03)
    assert (found["samples"], found["failed"], found["warnings"]) == (10_000, 0, [])


def test_the_seed_decides_the_result(command):
    means = [
        command("sensitivity", "jing2021", "--samples", 300, "--seed", seed, "--json").json["mean"]
        for seed in (4, 4, 5)
    ]
    assert means[0] == means[1] != means[2]


def test_assumed_ranges_are_called_so(command):
    outcome = command("sensitivity", "momoh2021", "--samples", 300)
    assert "an assumed ±20% on 18 values" in outcome.out
    assert "only an illustration" in outcome.err


def test_ranges_from_the_command_line(command):
    found = command("sensitivity", SIR_FILE, *ONLY_BETA, "beta=0.1:0.5", "--json").json
    assert [found["mean"], *found["interval"]] == pytest.approx([1.5, 0.55, 2.45], rel=1e-3)
    assert found["probability_r0_above_1"] == 0.75
    assert found["prcc"] == {"beta": pytest.approx(1)}
    lasting = ["--range", "gamma=gamma:mean=8:sd=2:duration", "--json"]
    found = command("sensitivity", SIR_FILE, *ONLY_BETA, "beta=fixed", *lasting).json
    assert found["mean"] == pytest.approx(0.5 * 8, rel=1e-3)


def test_a_map_is_written_as_png_and_csv(command, tmp_path):
    words = ["--vary", "beta=0.1:1", "--vary", "gamma=0.01:1:log", "--steps", 5]
    outcome = command("sensitivity", SIR_FILE, "--method", "map", *words, "--out", tmp_path)
    assert outcome.code == 0
    with (tmp_path / "map-beta-gamma.csv").open(encoding="utf-8-sig") as file:
        beta, gamma, r0 = np.array(list(csv.reader(file))[1:], float).T
    assert len(r0) == 25 and r0 == pytest.approx(beta / gamma)
    image = QImage(str(tmp_path / "map-beta-gamma.png"))
    # R0 is highest, and so the map is darkest, at the bottom right.
    assert image.pixelColor(1700, 900).lightness() < image.pixelColor(330, 200).lightness() - 60


def test_an_example_gives_its_figure_and_the_usual_keys(command):
    found = command("sensitivity", "saadroy2016-figure-3", "--samples", 40, "--json").json
    assert {"mean", "interval", "prcc"} <= found.keys()
    assert [panel["held"]["tau_2"] for panel in found["boxes"]] == pytest.approx(
        [0, 0.01, 0.02, 0.03, 0.04, 0.05]
    )


def test_a_sweep_says_where_r0_crosses_one(command):
    outcome = command("sensitivity", "saadroy2016", "--method", "sweep", "--vary", "tau_1=0:0.1")
    assert "crosses 1 between 0.053 and 0.054" in outcome.out


def test_an_output_without_the_compiled_solver(command, without_jit):
    words = ["--response", "I", "--set", "beta=0", "--until", 5, "--range", "gamma=0:0.2", "--json"]
    found = command("sensitivity", SIR_FILE, "--samples", 20, *words).json
    assert found["mean"] == pytest.approx(10 * (1 - np.exp(-1)), rel=0.02)


def test_it_fails_when_most_samples_do(command, tmp_path):
    model = tmp_path / "drained.toml"
    extra = '[[parameters]]\nname = "d"\nvalue = 1\n[[flows]]\nfrom = "S"\ntotal = "d"\n'
    model.write_text(SIR_FILE.read_text() + extra)
    words = ["--set", "beta=0", "--range", "N=fixed", "--range", "d=0:39.6", "--response", "S"]
    outcome = command("sensitivity", model, *words, "--samples", 200, "--json", "--out", tmp_path)
    assert (outcome.code, outcome.json["failed"]) == (1, 150)
    assert "150 of 200 runs failed" in outcome.err
    assert len((tmp_path / "failed-samples.csv").read_text("utf-8").splitlines()) == 151


@pytest.mark.parametrize(
    ("words", "problem"),
    [
        (["--samples", "0"], "--samples: it is 0"),
        (["--samples", "10000000000"], "1000000"),
        (["--samples", "30000", "--maximin"], "up to 20,000"),
        (["--response", "prevalense"], "Did you mean “prevalence”"),
        (["--response", "final_size"], "closed population"),
        (["--vary", "c_m"], "Did you mean “c_M”"),
        (["--vary", "c_M=0:2"], "proportion"),
        (["--vary", "c_M=1"], "NAME=LOW:HIGH"),
        (["--vary", "c_M=a:b"], "--vary c_M"),
        (["--vary", "c_M", "--vary", "c_M"], "twice"),
        (["--steps", "5"], "need --method"),
        (["--method", "map", "--steps", "9999"], "500"),
        (["--range", "mu"], "NAME=LOW:HIGH"),
        (["--range", "mu=2:1"], "low is not below high"),
        (["--range", "mu=beta:sd=1"], "lognormal"),
        (["--range", "mu=normal:spread=1"], "spread"),
        (["--range", "nobody=1:2"], "no parameter"),
    ],
)
def test_bad_input(command, words, problem):
    outcome = command("sensitivity", "gumel2018", *words)
    assert (outcome.code, outcome.out) == (2, "")
    assert problem in outcome.err
