"""The Districts page."""

from collections.abc import Callable

from PySide6.QtWidgets import QLayout

from engine.antenatal.boundaries import read_boundaries
from engine.antenatal.grid import grid_of
from engine.antenatal.mapping import boundary_matches, case_matches
from engine.antenatal.matching import Matches
from engine.country.prices import area_prices
from engine.data.periods.period import Period
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.area_cases import AreaCases
from engine.project.sections.country import Country
from engine.results.area_fits import AreaFits
from engine.results.districts import residual_risk
from syphgui.features.antenatal.findings import antenatal_findings, words
from syphgui.features.antenatal.findings.trends import trend_findings
from syphgui.features.antenatal.pairing_dialog import File, PairingDialog
from syphgui.features.antenatal.settings_dialog import SettingsDialog
from syphgui.findings.parts import Findings
from syphgui.widgets.basics import STRETCH, button, column, label, panel, row
from syphgui.widgets.fields import SectionFields
from syphgui.widgets.file_dialogs import ask_for_boundaries
from syphgui.widgets.messages import show_error
from syphgui.widgets.page import AnalysisPage


def _is_about_cases(project: Project) -> bool:
    return project.section(AntenatalSettings).question == "cases"


def _findings(project: Project, monitor: Monitor) -> Findings:
    return (trend_findings if _is_about_cases(project) else antenatal_findings)(project, monitor)


def _years(project: Project) -> list[tuple[str, object]]:
    files = [x for x in project.section(AntenatalSettings).files if not x.births]
    years = sorted({Period(*span).year for x in files for span in x.periods}, reverse=True)
    return [(tr("Latest"), None), *((str(year), year) for year in years)]


def _levels(project: Project) -> list[tuple[str, object]]:
    levels = (x.levels for x in project.section(AntenatalSettings).files if not x.births)
    names = max(levels, key=len, default=()) or (tr("Area"),)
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
        self.type_button = button(
            tr("Type figures…"),
            self.edit_figures,
            tr("Add or correct figures, and merge, split or retire areas"),
        )
        self.births_button = button(
            tr("Births…"), lambda: self.data_wanted.emit("births"), tr("From a second table")
        )
        self.map_button = button(
            tr("Boundaries…"),
            self._import_boundaries,
            tr("GeoJSON, TopoJSON or a shapefile, for a map"),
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
        return project.section(AntenatalSettings).has_figures

    def inputs(self, project: Project) -> object:
        settings = project.section(AntenatalSettings)
        if _is_about_cases(project):
            return (
                project.section(AreaCases).series,
                settings.boundaries,
                settings.name_property,
                settings.pairs,
            )
        return (
            settings,
            project.seed,
            project.section(Country),
            area_prices(project),
            residual_risk(project),
        )

    def subject(self, project: Project) -> object:
        if _is_about_cases(project):
            return project.section(AreaCases).series
        return [x for x in project.section(AntenatalSettings).files if not x.births]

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
        has_areas = bool(saved.series if cases else settings.has_figures)
        for widget in (self.type_button, self.births_button):
            widget.setVisible(not cases)
        self._choices.setVisible(has_areas and not cases)
        self.births_button.setEnabled(has_areas)
        self.map_button.setEnabled(has_areas)
        self.pair_button.setEnabled(
            has_areas
            and bool(settings.boundaries or (any(x.births for x in settings.files) and not cases))
        )
        if cases and self.findings and not saved.trends and self.findings is not self._kept:
            fitted, self._kept = self.findings.result, self.findings
            assert isinstance(fitted, AreaFits)
            self.document.edit(
                tr("Fit each area"), lambda project: project.with_section(fitted.cases)
            )

    _kept: Findings | None = None  # so that undoing the saving of trends does not save them again

    def edit_figures(self, *, problems: bool = False) -> None:
        from syphgui.features.antenatal.records_dialog import RecordsDialog

        RecordsDialog(self, self.document, self.runner, problems=problems).open()

    def _import(self) -> None:
        self.data_wanted.emit("cases" if _is_about_cases(self.document.project) else "areas")

    def _import_boundaries(self) -> None:
        title = tr("Import boundaries")
        if path := ask_for_boundaries(self, title):
            areas = [names for records in self._fields.settings.files for names in records.areas]
            self.runner.submit(
                "boundaries",
                lambda monitor: read_boundaries(path, monitor, areas),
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
