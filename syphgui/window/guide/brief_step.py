"""Step 5: the brief, as it will print, and saving it."""

from engine.fit.adoption import fit_in_use
from engine.language import tr
from syphgui.features.report.page import ReportPage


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


STEP = BriefStep
