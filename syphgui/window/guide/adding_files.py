"""Taking files into the project, from any step that accepts them."""

from collections.abc import Sequence
from pathlib import Path

from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from syphgui.features.data.importing import import_data
from syphgui.widgets.file_dialogs import ask_for_tables
from syphgui.widgets.messages import MessageStrip
from syphgui.widgets.page import Page


def add_files(step: Page, problem: MessageStrip, paths: Sequence[Path]) -> None:
    """With no `paths`, the user is asked for some. A file that leaves a doubt opens the dialog."""
    if not (chosen := list(paths) or ask_for_tables(step, tr("Import data"), maps=True)):
        return
    document, project = step.document, step.document.project

    def work(monitor: Monitor) -> tuple[Project, list[Path]]:
        from syphgui.features.guide.intake import take_in

        return take_in(project, chosen, monitor)

    def done(result: tuple[Project, list[Path]]) -> None:
        if document.project is not project:  # edited meanwhile
            add_files(step, problem, chosen)
            return
        document.edit(tr("Import {name}", name=chosen[0].name), lambda _: result[0])
        if result[1]:
            import_data(step, document, step.runner, result[1])

    problem.clear()
    step.runner.submit(f"{step.key} files", work, done, lambda text: problem.say(text, "error"))
