"""Curves and peaks do not depend on how far apart the usual output times are."""

import numpy as np
import pytest

import engine
from engine.model.library import built_in_models
from engine.sensitivity.responses import Response, present_value
from engine.solve.resolution import peak, refined
from engine.solve.timeline import output_times


def test_a_cycle_that_keeps_step_with_the_grid_is_still_found():
    def wave(times):
        return 1 - np.cos(2 * np.pi * times)[None, :, None]

    times, values, resolved = refined(wave, np.arange(51.0))
    between = np.random.default_rng(1).uniform(0, 50, 2000)
    assert resolved
    assert np.interp(between, times, values.ravel()) == pytest.approx(
        wave(between).ravel(), abs=0.02
    )
    assert not refined(wave, np.arange(51.0), most=200)[2]


def test_a_peak_is_found_between_points_but_never_invented_at_a_kink():
    times = np.array([0, 1, 2.5, 4])
    assert np.ravel(peak(times, 7 - (times - 1.4) ** 2)) == pytest.approx([1.4, 7])
    assert np.ravel(peak(times, np.array([0, 5, 4.0, 0]), [1.0])) == pytest.approx([1, 5])


def test_two_centuries_of_waves_have_every_wave():
    setup = engine.Setup.of(engine.load_model("saadroy2016"), "cycles").with_until(200 * 365)
    weekly = engine.simulate(setup, times=np.arange(0, 200 * 365, 7), series=["prevalence"])
    run, truth = engine.simulate(setup, series=["prevalence"]), weekly.series["prevalence"]
    drawn = np.interp(weekly.time, run.time, run.series["prevalence"])
    assert drawn == pytest.approx(truth, abs=0.01 * truth.max())
    most = present_value(setup, Response("peak", "prevalence"))
    assert most == pytest.approx(truth.max(), rel=1e-3)
    many = engine.simulate_many(setup, {"tau_1": [setup.values["tau_1"]]}, series=["prevalence"])
    assert many.series["prevalence"].max() == pytest.approx(truth.max(), rel=3e-3)


@pytest.mark.parametrize("name", built_in_models())
def test_a_run_that_round_times_describe_well_keeps_them(name):
    model = engine.load_model(name)
    for setup in (engine.Setup.of(model, preset) for preset in model.presets):
        assert np.array_equal(engine.simulate(setup).time, output_times(setup))
