"""The comparison against the papers' equations, written out here and solved by SciPy."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, fsolve

import engine
from engine.comparison.study import compare_models
from engine.comparison.verdict import flags_of
from engine.project.sections.compare import CompareSettings

MEASURES = [("transmission", 0.5), ("early_treatment", 2), ("late_treatment", 3)]


def compared(*names, **settings):
    setups = [engine.Setup.of(engine.load_model(name)) for name in names]
    settings.setdefault("measures", [{"measure": m, "factor": f} for m, f in MEASURES])
    project = engine.Project(setups[0]).with_changes(CompareSettings, settings)
    return compare_models(project, engine.Monitor(), setups)


def jing(y, v, k, early, late):
    s, p, q, latent, t, r = y
    new = k * (1 - v["epsilon"]) * v["c_e"] * (v["beta_1"] * p + v["beta_2"] * q) * s
    cured = (
        np.array([early * v["m_1"], early * v["m_2"], late * v["m_3"], late * v["m_4"]]) * y[1:5]
    )
    on = [new, v["r_1"] * p, v["r_2"] * q, v["r_3"] * latent, 0]
    change = [
        v["Lambda"] - new + v["delta"] * r,
        *(-np.diff(on) - cured),
        cured.sum() - v["delta"] * r,
    ]
    return np.array(change) - v["mu"] * y, new, p + q + latent + t


def gumel(y, v, k, early, late):
    people, change, new = y.reshape(2, 5), [], 0
    for own, other, sex, partner in ((*people, "F", "M"), (*people[::-1], "M", "F")):
        u = {name[:-2]: value for name, value in v.items() if name.endswith(f"_{sex}")}
        s, e, lat, q, r = own
        weight = other[1] + v[f"nu_{partner}"] * other[2] + v[f"xi_{partner}"] * other[3]
        force = k * (1 - u["epsilon"] * u["c"]) * u["kappa"] * weight / people[1].sum()
        first, second = early * u["tau"] * e, late * v["alpha_T"] * u["tau"] * lat
        again, back = v["eta_T"] * u["tau"] * q, (u["theta"] * force + u["gamma"]) * r
        change += [
            u["Lambda"] - force * s,
            force * s + back - u["sigma"] * e - first,
            u["sigma"] * e - second - u["delta"] * lat,
            (1 - u["f"]) * first + (1 - u["g"]) * second - again,
            u["f"] * first + u["g"] * second + again - back,
        ]
        new += force * (s + u["theta"] * r)
    return np.array(change) - v["mu"] * y, new, people[:, 1:4].sum()


def by_scipy(equations, name, year, bracket, values=None):
    setup = engine.Setup.of(engine.load_model(name)).with_values(values or {})
    v = dict(setup.values)

    def at_rest(k):
        def slope(_, y):
            return equations(y, v, k, 1, 1)[0]

        near = solve_ivp(slope, (0, 1500 * year), setup.starting_values, "LSODA", rtol=1e-8).y[
            :, -1
        ]
        return fsolve(lambda y: slope(0, y), near, xtol=1e-11)

    k = brentq(
        lambda k: equations(y := at_rest(k), v, k, 1, 1)[2] / y.sum() - 0.02, *bracket, xtol=1e-9
    )
    start = at_rest(k)
    yearly, changes = year * equations(start, v, k, 1, 1)[1], []
    for factors in ((k / 2, 1, 1), (k, 2, 1), (k, 1, 3)):

        def slope(_, y, factors=factors):
            change, new, infected = equations(y[:-2], v, *factors)
            return [*change, new, infected / y[:-2].sum()]

        times = np.array([9, 10]) * year
        run = solve_ivp(slope, (0, times[1]), [*start, 0, 0], "LSODA", times, rtol=1e-9, atol=1e-9)
        new, infected = run.y[-2:]
        last = np.diff(new)[0] / yearly, np.diff(infected)[0] / (0.02 * year)
        changes.append(np.array([new[1] / (10 * yearly), *last]) - 1)
    return k, changes


@pytest.mark.parametrize(
    ("equations", "name", "year", "bracket", "durations"),
    [
        (jing, "jing2021", 1, (1.1, 2), "published"),
        (jing, "jing2021", 1, (1.8, 3), "common"),
        (gumel, "gumel2018", 365, (0.9, 1.5), "published"),
    ],
)
def test_scale_and_changes_agree_with_scipy(equations, name, year, bracket, durations):
    common = {"r_1": 365 / 46, "r_2": 365 / 108, "r_3": 1 / 21} if durations == "common" else {}
    scale, changes = by_scipy(equations, name, year, bracket, common)
    [model] = compared(name, durations=durations).models
    assert model.start.scale == pytest.approx(scale, rel=1e-5)
    for effect, truth in zip(model.effects, changes, strict=True):
        found = effect.infections, effect.incidence, effect.prevalence
        assert found == pytest.approx(truth, abs=1e-4)


def test_the_equal_cut_prevents_as_many_infections():
    [model] = compared("jing2021").models
    treating = model.effects[1]
    cut = [{"measure": "transmission", "factor": 1 - treating.equal_cut}]
    [same] = compared("jing2021", measures=cut).models[0].effects
    assert same.infections == pytest.approx(treating.infections, abs=1e-3)


def test_what_a_model_lacks_or_cannot_reach_is_said_and_not_made_up():
    comparison = compared("donkor2024", "jing2021", "gumel2018", prevalence=0.1)
    donkor, jing_model, gumel_model = comparison.models
    assert [effect is None for effect in donkor.effects] == [False, True, True]
    assert "short_infection" in flags_of(donkor.start) and gumel_model.start.repeated > 0.9
    assert jing_model.start is None and jing_model.reach[1] < 0.1
    assert [len(verdict.sides) for verdict in comparison.verdicts] == [2, 1, 1]


def test_where_all_mix_alike_r0_is_one_over_the_susceptible_share():
    [model] = compared("jing2021").models  # nobody dies of it, so the population is constant
    assert model.start.r0 * model.start.susceptible == pytest.approx(1)
