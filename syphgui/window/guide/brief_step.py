"""Step 6: the brief, as it will print, and saving it."""

from engine.fit.adoption import fit_in_use
from engine.language import tr
from engine.project.sections.report import ReportSettings
from syphgui.features.report.page import ReportPage
from syphgui.widgets.fields import SectionFields


class BriefStep(ReportPage):
    key = "guide-brief"
    offers_sections = False

    def refresh(self) -> None:
        if fit_in_use(self.document.project):
            super().refresh()
            return
        self._forget()
        text = tr("Out of date: the estimate must be made again before the brief can be written.")
        self.status.say(
            text, "warning", {tr("Update the estimate"): lambda: self.place_wanted.emit("estimate")}
        )

    def arrive(self) -> None:
        self.write_button.setFocus()
        topics = self.document.project.section(ReportSettings).topics
        if topics and "funding" not in topics:  # as chosen in the workbench, or by an older release
            SectionFields(self.document, ReportSettings).set(
                tr("Sections"), topics=(*topics, "funding")
            )


STEP = BriefStep
