import pytest

from engine import intake
from engine.data.choices import Choices
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sources import open_source


class Analyst:
    """Adds files to one project, and looks at what it then holds."""

    def __init__(self, folder):
        self.folder, self.project, self.count = folder, open_source("programme"), 0

    def read(self, text, **choices):
        self.count += 1
        (path := self.folder / f"file{self.count}.csv").write_text(text, "utf-8")
        return intake.read([path], Choices(**choices), project=self.project)

    def add(self, text, **choices):
        self.project = intake.add(self.project, self.read(text, **choices))
        return self

    def decide(self, *decisions):
        self.project = intake.with_decision(self.project, *decisions)

    @property
    def settings(self):
        return self.project.section(AntenatalSettings)

    def figures(self, indicator):
        """By place and the period's first day."""
        rows = self.settings.ledger.to_frame().query("indicator == @indicator")
        return {(x.place, str(x.start.date())): x.value for x in rows.itertuples()}

    def total(self, indicator):
        return sum(self.figures(indicator).values())


@pytest.fixture
def analyst(tmp_path):
    return Analyst(tmp_path)
