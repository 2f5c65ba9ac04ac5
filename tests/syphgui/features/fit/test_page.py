import pytest
from PySide6.QtWidgets import QPushButton

from engine.fit import fitting
from engine.project.sections.draws import Draws
from engine.project.sections.fit import FitChoices, FitSettings
from engine.project.storage import save_project
from syphgui.features.fit.options_dialog import FitOptions
from tests.models import built_in
from tests.models.series import RISING, to_fit, yearly


def go_to(user, key):
    tabs = user.bench.tabs
    tabs.setCurrentIndex([tabs.tabData(k) for k in range(tabs.count())].index(key))
    user.wait()


def run(user):
    user.click(user.bench.run_panel.run_button)


@pytest.fixture
def with_data(user, tmp_path):
    """The Fit page of a project that has data, asks for no posterior, and has not been run."""
    save_project(
        to_fit(built_in("momoh2021"), yearly(RISING), posterior=False), tmp_path / "p.syphgui"
    )
    user.open(tmp_path / "p.syphgui")
    go_to(user, "fit")
    return user


def options(user, tab):
    user.press("Fit options…")
    [dialog] = [d for d in user.page.findChildren(FitOptions) if d.isVisible()]
    dialog.tabs.setCurrentIndex(tab)
    return dialog


def test_the_example_is_fitted_adopted_undone_and_reopened(user, command, tmp_path, monkeypatch):
    user.open("ningxia")
    page, before, headlines = user.page, user.project.setup, user.headlines()
    assert headlines["Fit to the data"] == "Good" and not page.status.text
    assert "cannot tell" in page.view.warnings.text and "fit-1" in user.charts()
    assert (
        page.findings.summary["estimates"] == command("fit", "ningxia", "--json").json["estimates"]
    )
    assert user.needs_no_scrolling()

    monkeypatch.setattr(fitting, "fit", lambda *_, **__: pytest.fail("it was fitted again"))
    user.press("Use these values")
    assert user.project.setup.start_year == 2004 and user.project.section(Draws).values
    assert not page.use_button.isEnabled() and not page.status.text
    user.menu("undo")
    assert user.project.setup == before and not user.project.section(Draws).values
    assert page.use_button.isEnabled() and not page.status.text

    user.save(tmp_path / "n.syphgui")
    user.launch()
    user.open(tmp_path / "n.syphgui")
    assert user.headlines() == headlines and not user.page.status.text
    assert user.bench.document.history.isClean()


def test_with_no_data_the_page_says_what_it_needs(user):
    user.open("gumel2018")
    go_to(user, "fit")
    assert "Import your data" in user.page.status.text and not user.page.use_button.isVisible()
    assert [b.text() for b in user.page.status.findChildren(QPushButton)] == ["Import data…"]
    run(user)
    assert "no data" in user.page.status.text


def test_a_population_and_run_give_a_fit_that_an_edit_puts_out_of_date(with_data):
    user, page = with_data, with_data.page
    assert "Enter the population" in page.status.text
    user.type(page.population, "4,000,000")
    run(user)
    assert (
        user.headlines()["Fit to the data"] == "Good" and page.findings.result.fit.population == 4e6
    )
    user.type(page.last_year, "2017")
    assert "Out of date" in page.status.text and not page.use_button.isEnabled()
    run(user)
    assert "Data not fitted" in [mark.label for mark in user.charts()["fit-1"].marks]


def test_one_click_leaves_an_outlier_out_and_another_takes_it_back(user, tmp_path):
    odd = yearly([*RISING[:4], 2800, *RISING[5:]])
    project = to_fit(built_in("momoh2021"), odd, posterior=False, population=4e6)
    save_project(project, tmp_path / "p.syphgui")
    user.open(tmp_path / "p.syphgui")
    go_to(user, "fit")
    run(user)

    def marked():
        marks = user.charts()["fit-1"].marks
        return {m.label: list(m.x) for m in marks if m.label in ("Outlier", "Data not fitted")}

    assert marked() == {"Outlier": [2014]} and "In 2014" in user.page.view.warnings.text
    user.press("Leave out 2014")
    assert marked() == {"Data not fitted": [2014]} and not user.page.status.text
    assert user.project.sections["data"] == project.sections["data"]
    user.press("Take back")
    assert marked() == {"Outlier": [2014]}


def test_ticking_back_test_runs_it(with_data):
    user = with_data
    run(user)
    user.click(user.page.back_test)
    assert user.headlines()["Back-test"].startswith("Beats") and not user.page.status.text
    user.click(user.page.back_test)
    assert "Back-test" not in user.headlines()


def test_the_options_apply_as_one_step(with_data):
    user, before = with_data, with_data.project
    dialog = options(user, 0)
    user.choose(dialog.outputs["Cases"], "Treated, primary")
    user.choose(dialog.errors["Cases"], "Poisson")
    dialog.tabs.setCurrentIndex(1)
    user.choose(dialog.free.add, "(sigma_m1)")
    row = dialog.free.rows["sigma_m1"]
    user.choose(row.prior, "Uniform")
    user.type(row.low, "0.01")
    user.type(row.high, "0.001")
    assert "not below the highest" in dialog.message.text and row.high.text() == ""
    user.type(row.high, "20%")
    user.click(dialog.free.rows["psi"].trend)
    user.click(dialog.free.rows["I_mp"].remove)
    user.type(dialog.free.rows["sigma_m1"].high, "0.3")
    assert user.project == before
    user.press("OK", dialog)
    assert user.project.section(FitSettings).errors == {"Cases": "poisson"}
    assert [(f.name, f.high, f.trend) for f in user.project.section(FitChoices).free] == [
        ("psi", None, False),
        ("sigma_m1", 0.3, False),
    ]
    user.menu("undo")
    assert user.project == before


def test_an_unconverged_fit_does_not_look_good_and_cannot_be_used(with_data):
    user = with_data
    dialog = options(user, 2)
    user.click(dialog.posterior)
    user.type(dialog.numbers["most_runs"], "2000")
    user.type(dialog.numbers["effective_draws"], "5000")
    user.press("OK", dialog)
    run(user)
    assert "did not converge" in user.page.status.text and not user.page.use_button.isEnabled()
    assert user.headlines()["Fit to the data"] == "Unfinished"


def test_the_invitation_says_whose_population_and_warns_of_a_long_history(user, tmp_path):
    project = to_fit(built_in("programme"), yearly(RISING * 6, first=1960))
    save_project(project, tmp_path / "p.syphgui")
    user.open(tmp_path / "p.syphgui")
    go_to(user, "fit")
    assert "aged 15 to 49" in user.page.status.text and "1960 to 2019" in user.page.status.text
    assert "Set “Live births”" in user.page.status.text
    user.type(user.page.first_year, "2000")
    assert "to 2019" not in user.page.status.text


@pytest.mark.parametrize(
    ("cases", "verdict", "caution"),
    [
        (RISING, "Good", None),
        (RISING[:2], "Unproven", "few_data"),
        ([400, 1500] * 5, "Fair", None),
        ([100, 4000] * 5, "Poor", "fit_poor"),
    ],
)
def test_a_weak_fit_is_named_and_follows_its_values_to_the_plan(
    user, tmp_path, cases, verdict, caution
):
    project = to_fit(built_in("momoh2021"), yearly(cases), posterior=False, population=4e6)
    save_project(project, tmp_path / "p.syphgui")
    user.open(tmp_path / "p.syphgui")
    go_to(user, "fit")
    run(user)
    assert user.headlines()["Fit to the data"] == verdict
    user.press("Use these values")
    go_to(user, "plan")
    run(user)
    codes = {each.code for each in user.page.findings.diagnostics} & {"fit_poor", "few_data"}
    assert codes == ({caution} if caution else set())
