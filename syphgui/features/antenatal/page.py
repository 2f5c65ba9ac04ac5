"""The Districts page."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QLayout

from engine.antenatal.boundaries import read_boundaries
from engine.antenatal.grid import grid_of
from engine.antenatal.loading import with_table
from engine.antenatal.mapping import boundary_matches, case_matches
from engine.antenatal.matching import Matches
from engine.antenatal.reading import Request
from engine.country.prices import area_prices
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.area_cases import AreaCases
from engine.project.sections.country import Country
from syphgui.features.antenatal.findings import antenatal_findings, words
from syphgui.features.antenatal.findings.trends import trend_findings
from syphgui.features.antenatal.import_dialog import AreaImportDialog
from syphgui.features.antenatal.pairing_dialog import File, PairingDialog
from syphgui.features.antenatal.previews import Preview, areas_preview, cases_preview
from syphgui.features.antenatal.settings_dialog import SettingsDialog
from syphgui.features.antenatal.typing_dialog import TypingDialog
from syphgui.findings.parts import Findings
from syphgui.widgets.basics import STRETCH, button, column, label, panel, row
from syphgui.widgets.fields import SectionFields
from syphgui.widgets.file_dialogs import ask_for_table, ask_to_open
from syphgui.widgets.messages import show_error
from syphgui.widgets.page import AnalysisPage


def _is_about_cases(project: Project) -> bool:
    return project.section(AntenatalSettings).question == "cases"


def _findings(project: Project, monitor: Monitor) -> Findings:
    return (trend_findings if _is_about_cases(project) else antenatal_findings)(project, monitor)


def _years(project: Project) -> list[tuple[str, object]]:
    table = project.section(AntenatalSettings).table
    years = sorted(set(table.year if table else ()), reverse=True)
    return [(tr("Latest"), None), *((str(year), year) for year in years)]


def _levels(project: Project) -> list[tuple[str, object]]:
    table = project.section(AntenatalSettings).table
    names = table.levels if table else (tr("Area"),)
    return [(names[-1], None), *((names[k], k) for k in reversed(range(len(names) - 1)))]


def _measures(_: Project) -> list[tuple[str, object]]:
    return [(tr("Harm, if known"), None), *((x, key) for key, x in words.measure_titles().items())]


def _matches(project: Project) -> dict[File, Matches]:
    settings = project.section(AntenatalSettings)
    found: dict[File, Matches | None]
    if _is_about_cases(project):
        found = {"boundaries": case_matches(settings, project.section(AreaCases))}
    else:
        found = {
            "boundaries": boundary_matches(settings),
            "births": grid_of(settings).births_matches,
        }
    return {file: matches for file, matches in found.items() if matches}


class AntenatalPage(AnalysisPage):
    key = "antenatal"
    compute = _findings

    def options(self) -> QLayout:
        fields = self._fields = SectionFields(self.document, AntenatalSettings)
        self.questions = fields.switches(
            "question",
            {
                "antenatal": (tr("Antenatal care"), tr("Congenital syphilis, orders and a budget")),
                "cases": (tr("Reported cases"), tr("Each area's trend and forecast")),
            },
        )
        self.type_button = button(tr("Type figures…"), self._type, tr("For one area, or a country"))
        self.births_button = button(tr("Births…"), self._import_births, tr("From a second table"))
        self.map_button = button(
            tr("Boundaries…"), self._import_boundaries, tr("GeoJSON, for a map")
        )
        self.pair_button = button(tr("Pair names…"), self._pair)
        self.year = fields.choice("year", tr("Year"), _years)
        self.level = fields.choice("level", tr("Level"), _levels, 7)
        self.measure = fields.choice("measure", tr("Rank by"), _measures, 11)
        tests = words.kinds_of_test
        self.test_type = fields.choice(
            "test_type", tr("Type of test"), lambda _: [(x, k) for k, x in tests().items()], 9
        )
        boxes = (self.year, self.level, self.measure, self.test_type)
        settings = button(tr("Settings…"), lambda: SettingsDialog(self, self.document).open())
        named = (x for box in boxes for x in (label(box.accessibleName()), box))
        self._choices = panel(row(*named, STRETCH, settings, spacing=6))
        files = [button(tr("Import table…"), self._import), self.type_button, self.births_button]
        top = row(
            *self.questions.values(), STRETCH, *files, self.map_button, self.pair_button, spacing=4
        )
        return column(top, self._choices)

    def is_live(self, project: Project) -> bool:
        if _is_about_cases(project):
            return bool(project.section(AreaCases).trends)
        return project.section(AntenatalSettings).table is not None

    def inputs(self, project: Project) -> object:
        settings = project.section(AntenatalSettings)
        if _is_about_cases(project):
            return (
                project.section(AreaCases).series,
                settings.boundaries,
                settings.name_property,
                settings.pairs,
            )
        return settings, project.seed, project.section(Country), area_prices(project)

    def subject(self, project: Project) -> object:
        if _is_about_cases(project):
            return project.section(AreaCases).series
        return [project.section(AntenatalSettings).table]

    def invitation(self, project: Project) -> str:
        if not _is_about_cases(project):
            return tr(
                "How many babies does syphilis harm, where, and what should be sent? Import a "
                "table of areas with the pregnant women tested and positive, as from DHIS2."
            )
        if project.section(AreaCases).series:
            return tr("Press Run to fit each area. That takes a few seconds for each.")
        return tr("Where do cases rise fastest? Import a table of cases by area and year.")

    def first_step(self, project: Project) -> dict[str, Callable[[], None]]:
        ready = _is_about_cases(project) and project.section(AreaCases).series
        return super().first_step(project) if ready else {tr("Choose a file…"): self._import}

    def on_findings(self) -> None:
        project, settings = self.document.project, self._fields.settings
        cases, saved = _is_about_cases(project), project.section(AreaCases)
        has_areas = bool(saved.series if cases else settings.table)
        for widget in (self.type_button, self.births_button):
            widget.setVisible(not cases)
        self._choices.setVisible(has_areas and not cases)
        self.births_button.setEnabled(has_areas)
        self.map_button.setEnabled(has_areas)
        self.pair_button.setEnabled(
            has_areas and bool(settings.boundaries or (settings.births and not cases))
        )
        if cases and self.findings and not saved.trends and self.findings is not self._kept:
            fitted, self._kept = self.findings.result, self.findings
            assert isinstance(fitted, AreaCases)
            self.document.edit(tr("Fit each area"), lambda project: project.with_section(fitted))

    _kept: Findings | None = None  # so that undoing the saving of trends does not save them again

    def _type(self) -> None:
        TypingDialog(self, self.document).open()

    def _import(self) -> None:
        if _is_about_cases(self.document.project):
            self._read(Request(), cases_preview, lambda p, x: p.with_section(AreaCases(series=x)))
        else:
            self._read(Request(), areas_preview, with_table)

    def _import_births(self) -> None:
        self._read(
            Request(births=True),
            areas_preview,
            lambda p, x: p.with_changes(AntenatalSettings, {"births": x}),
        )

    def _read(
        self,
        request: Request,
        read: Callable[..., Preview],
        change: Callable[[Project, Any], Project],
    ) -> None:
        title = tr("Import a table of areas")
        if path := ask_for_table(self, title):
            document = self.document
            AreaImportDialog(
                self,
                self.runner,
                path,
                request,
                read,
                lambda found: document.edit(title, lambda project: change(project, found)),
            ).open()

    def _import_boundaries(self) -> None:
        title = tr("Import boundaries")
        if path := ask_to_open(self, title, "GeoJSON (*.geojson *.json)"):
            self.runner.submit(
                "boundaries",
                lambda monitor: read_boundaries(path, monitor),
                lambda found: self._fields.set(title, boundaries=found, name_property=None),
                lambda message: show_error(self, title, message),
            )

    def _pair(self) -> None:
        project = self.document.project
        self.runner.submit(
            "pairing",
            lambda _: _matches(project),
            lambda files: PairingDialog(self, self._fields, files).open(),
            lambda message: show_error(self, tr("Pair names"), message),
        )


PAGE = AntenatalPage
