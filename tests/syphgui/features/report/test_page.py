import pypdf
from PySide6.QtCore import Qt

from engine.fit.adoption import current_fit
from engine.project.sections.report import ReportSettings
from engine.project.storage import load_project, save_project
from syphgui.features.report.findings import results
from tests.driver import Button
from tests.models.series import fitted_ningxia


def summary(user):
    return user.page.preview.accessibleDescription()


def test_the_preview_follows_the_form_without_computing_again(user, monkeypatch):
    user.open("waves")
    user.menu("report")
    form = user.page.form
    assert "Can waves come by themselves?" in summary(user)
    assert not form.boxes["budget"].isEnabled() and "costs" in form.boxes["budget"].toolTip()
    computed, compute = [], results.topic_findings
    monkeypatch.setattr(results, "topic_findings", lambda *a: computed.append(a[1]) or compute(*a))

    user.type(form.title, "<b>Waves</b>")
    form.comments.setFocus()
    user.qtbot.keyClicks(form.comments, "Fund it.")
    user.qtbot.keyClick(form.comments, Qt.Key.Key_Tab)
    user.click(form.boxes["threshold"])
    assert {"<b>Waves</b>", "Fund it.", "Will it die out?"} <= set(summary(user).split("\n"))
    assert computed == ["threshold"]
    image = user.page.preview.grab().toImage()
    shades = {image.pixel(x, y) for x in range(0, image.width(), 3) for y in range(0, 400, 3)}
    assert len(shades) > 50

    user.menu("undo")
    user.menu("undo")
    assert form.comments.toPlainText() == "" and "Fund it." not in summary(user)
    user.click(form.boxes["simulate"])
    assert form.boxes["simulate"].isChecked() and "needs a section" in user.bench.refusal.text


def test_an_edit_reaches_the_report_and_nothing_is_overwritten(user, tmp_path):
    user.open("gumel2018")
    user.menu("report")
    before = summary(user)
    user.files.append(tmp_path)
    user.press("Save the brief…")
    user.set("c_M", "0.9")
    assert summary(user) != before

    user.page.form.author.setFocus()
    user.qtbot.keyClicks(user.page.form.author, "Half typed")
    user.files.append(tmp_path)
    user.press("Save the brief…")
    first, second = sorted(tmp_path.iterdir())
    assert second.name == f"{first.name} (2)" and str(second) in user.page.outcome.text
    assert load_project(first / "project.syphgui").setup.values["c_M"] != 0.9
    assert load_project(second / "project.syphgui").setup.values["c_M"] == 0.9
    assert "Half typed" in pypdf.PdfReader(second / "brief.pdf").pages[0].extract_text()


def test_a_fit_that_is_out_of_date_waits_for_run(user, tmp_path):
    project = fitted_ningxia().with_changes(ReportSettings, {"topics": ["fit", "simulate"]})
    save_project(project, tmp_path / "fitted.syphgui")
    user.open(tmp_path / "fitted.syphgui")
    user.menu("report")
    assert "Where things stand" in summary(user)
    user.set("mu", "0.02")
    assert user.page.preview.brief is None and "needs a fit" in user.page.status.text
    user.press("Run", user.page)
    assert "Where things stand" in summary(user) and current_fit(user.project) is None
    user.press("Use them in the project too")
    assert current_fit(user.project) and not user.page.status.text


def test_cancelling_or_closing_while_it_writes_leaves_no_half_report(user, tmp_path):
    user.open("campaign")
    user.menu("report")
    user.answers.append(Button.Discard)  # to the question that closing asks
    for stop in (user.bench.cancel, user.window.close):
        user.files.append(tmp_path)
        user.click(user.page.write_button, wait=False)
        user.qtbot.waitUntil(lambda: user.page.outcome.text == "Writing the report…")
        stop()
        user.wait()
    assert not list(tmp_path.iterdir())
