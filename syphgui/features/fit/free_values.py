"""The list of values that a fit estimates, each with its bounds and its prior."""

from functools import partial

from pydantic import ValidationError
from PySide6.QtWidgets import QCheckBox, QFrame, QGridLayout, QLayout, QScrollArea, QWidget

from engine.errors import InputError
from engine.fit.choices import free_values, new_free
from engine.fit.titles import plain_title
from engine.language import tr
from engine.model.recipe import MOST_FREE, Free
from engine.project.document import Project
from engine.project.sections.fit import FitChoices
from engine.schema import explain
from engine.sensitivity.distributions import present_values
from syphgui.features.fit.findings.estimates import prior_names
from syphgui.widgets.basics import STRETCH, button, column, drop_down, empty, label, row, tip
from syphgui.widgets.fields import NumberField
from syphgui.workspace.document import Document


def scrolled(layout: QLayout) -> QScrollArea:
    content, area = QWidget(), QScrollArea(widgetResizable=True)
    content.setLayout(column(layout, STRETCH))
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(content)
    return area


def _find(project: Project, name: str) -> Free | None:
    return next((free for free in free_values(project) if free.name == name), None)


def _with_list(project: Project, free: list[Free] | None) -> Project:
    if free and len(free) > MOST_FREE:
        raise InputError(
            tr("At most {count} values can be estimated; remove one.", count=MOST_FREE)
        )
    choices = project.section(FitChoices).model_copy(
        update={"free": free if free is None else tuple(free)}
    )
    choices.check(project.setup.model)
    return project.with_section(choices)


def _with_changes(project: Project, name: str, **changes: object) -> Project:
    def changed(free: Free) -> Free:
        try:
            return Free.model_validate({**dict(free), **changes})
        except ValidationError as error:
            title = plain_title(project.setup.model, free)
            raise InputError(*(f"{title}: {cause}" for _, cause in explain(error, Free))) from error

    return _with_list(project, [changed(f) if f.name == name else f for f in free_values(project)])


class _Row:
    """The controls of one free value."""

    def __init__(self, document: Document, free: Free) -> None:
        self._document, self._name = document, free.name
        title = plain_title(document.setup.model, free)
        self.title = label(f"{title} ({', '.join([free.name, *free.along])})", wrap=True)
        self.prior = drop_down(tr("Prior of {title}", title=title))
        for key, text in prior_names().items():
            self.prior.addItem(text, key)
        self.prior.activated.connect(self._choose_prior)
        self.trend = QCheckBox()
        self.trend.setAccessibleName(tr("Trend in {title}", title=title))
        self.trend.setEnabled(free.name in document.setup.model.parameters)
        self.trend.clicked.connect(lambda wanted: self._change(trend=wanted))
        self.low = self._number("low", tr("Lowest {title}", title=title), tr("automatic"))
        self.high = self._number("high", tr("Highest {title}", title=title), tr("automatic"))
        self.spread = self._number("spread", tr("Spread of {title}", title=title))
        self.sd = self._number("sd", tr("Standard deviation of {title}", title=title))
        self.years_per_knot = self._number(
            "years_per_knot", tr("Years between knots of {title}", title=title)
        )
        self.remove = button(tr("Remove"), self._remove)

    def _number(self, field: str, name: str, blank: str = "") -> NumberField:
        return NumberField(
            self._document,
            name,
            lambda project: getattr(_find(project, self._name), field, None),
            lambda project, value: _with_changes(project, self._name, **{field: value}),
            blank,
        )

    def place(self, grid: QGridLayout, line: int) -> None:
        order = [self.title, self.low, self.high, self.prior, self.spread, self.trend]
        for place, widget in enumerate([*order, self.years_per_knot, self.remove]):
            grid.addWidget(widget, line, place)
        grid.addWidget(self.sd, line, order.index(self.spread))

    def show(self, free: Free) -> None:
        self.prior.setCurrentIndex(self.prior.findData(free.prior))
        self.trend.setChecked(free.trend)
        self.spread.setVisible(free.prior == "lognormal")
        self.sd.setVisible(free.prior == "normal")
        self.years_per_knot.setVisible(free.trend)

    def _change(self, **changes: object) -> None:
        self._document.edit("", lambda project: _with_changes(project, self._name, **changes))

    def _choose_prior(self) -> None:
        project, prior = self._document.project, self.prior.currentData()
        free, value = _find(project, self._name), present_values(project.setup).get(self._name, 0.0)
        sd = (free and free.sd) or abs(value) / 4 or 1.0
        self._change(prior=prior, sd=sd if prior == "normal" else None)

    def _remove(self) -> None:
        rest = [free for free in free_values(self._document.project) if free.name != self._name]
        self._document.edit("", partial(_with_list, free=rest))


class FreeValues(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._grid = document, QGridLayout()
        self._grid.setColumnStretch(0, 1)
        self._shown: object = None
        self.rows: dict[str, _Row] = {}
        self.add = drop_down(tr("Add a value to estimate"), 30)
        self.add.activated.connect(self._add)
        self.reset = button(
            tr("Back to the model's own list"),
            lambda: document.edit("", partial(_with_list, free=None)),
        )
        explanation = tr(
            "A prior says what you believed before seeing the data. It is centred on the value in "
            "the parameter table, or, if you left that unchanged, where the model's file says. "
            "Bounds apply after the model is scaled to your population. Values listed together "
            "keep their ratios."
        )
        actions = row(self.add, STRETCH, self.reset)
        self.setLayout(
            column(
                label(explanation, wrap=True), scrolled(self._grid), actions, spacing=10, margin=6
            )
        )
        document.changed.connect(self._show)
        document.refused.connect(self._show)
        self._show()

    def _show(self) -> None:
        every = free_values(self._document.project)
        if self._shown != (listed := [(free.name, free.along) for free in every]):
            self._shown = listed
            self._rebuild(every)
        for free in every:
            self.rows[free.name].show(free)
        self.reset.setEnabled(self._document.project.section(FitChoices).free is not None)

    def _rebuild(self, every: tuple[Free, ...]) -> None:
        empty(self._grid)
        headings = [
            (tr("Value"), ""),
            (tr("Lowest"), ""),
            (tr("Highest"), ""),
            (tr("Prior"), tr("Uniform priors give even odds between the bounds")),
            (
                tr("Its width"),
                tr("Lognormal: 95% within this factor. Normal: the standard deviation."),
            ),
            (tr("Trend"), tr("Let the value change over the years of the data")),
            (tr("Years a knot"), tr("The trend can bend this often")),
        ]
        for place, (title, hint) in enumerate(headings):
            self._grid.addWidget(heading := label(title, "heading"), 0, place)
            heading.setToolTip(tip(hint))
        self.rows = {free.name: _Row(self._document, free) for free in every}
        for line, controls in enumerate(self.rows.values(), 1):
            controls.place(self._grid, line)
        setup, taken = self._document.setup, {n for free in every for n in (free.name, *free.along)}
        self.add.clear()
        self.add.addItem(tr("Add a value to estimate…"))
        for name in present_values(setup):
            if name not in taken:
                self.add.addItem(f"{plain_title(setup.model, Free(name=name))} ({name})", name)

    def _add(self) -> None:
        if name := self.add.currentData():
            self._document.edit(
                "", lambda p: _with_list(p, [*free_values(p), new_free(p.setup, name)])
            )
