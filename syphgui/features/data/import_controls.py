"""The import dialog's controls: which figures to read, and what they are."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

from engine.data.choices import NO_TOTAL, PREVALENCES, Choices, Question, Role
from engine.errors import InputError
from engine.language import tr
from syphgui.features.data.findings import origin_names
from syphgui.features.data.import_preview import Preview
from syphgui.features.data.import_words import (
    contents,
    kinds,
    rare_choices,
    register_periods,
    role_names,
    test_types,
)
from syphgui.features.data.multiple_choice import OneOrSeveral
from syphgui.text.number_format import read_number, rounded
from syphgui.widgets.basics import STRETCH, button, column, drop_down, empty, label, panel, restyle

if TYPE_CHECKING:
    from engine.data.series.figures import Found


def _fill(box: QComboBox, entries: Iterable[tuple[object, str]]) -> None:
    current = box.currentData()
    box.clear()
    for value, text in entries:
        box.addItem(text, value)
    box.setCurrentIndex(max(box.findData(current), 0))


class _Field(QWidget):
    """A control under its name, which turns red while the reader is asking for it."""

    def __init__(self, name: str, control: QWidget) -> None:
        super().__init__()
        self.control, self._name = control, label(name[:80], wrap=True)
        control.setAccessibleName(name)
        self.setLayout(column(self._name, control, spacing=2))

    def set_asked(self, asked: bool) -> None:
        restyle(self._name, "tone", "bad" if asked else "plain")


class ChoicesPanel(QWidget):
    """`fields` and `filters` have the controls, by the choice or the column that each is for."""

    changed = Signal()
    asked = Signal(QWidget)  # the control that would answer the reader's question

    def __init__(self) -> None:
        super().__init__()
        self.fields: dict[str, _Field] = {}
        self.filters: dict[str, _Field] = {}
        self._said: dict[str, Any] = {}  # only what the user chose; the controls also show guesses
        self._filter_column = column()
        self.sheet = drop_down("", 12)
        self.value = OneOrSeveral("", tr("Every column"))
        self.value.changed.connect(self._choose_values)
        self.yearly = QCheckBox(tr("Combine into years"))
        self.yearly.clicked.connect(lambda checked: self.say("yearly", checked))
        self.count_rows = QCheckBox(tr("Count the rows: each is one case"))
        self.count_rows.clicked.connect(lambda checked: self.say("count_rows", checked))
        self.column, self.role = drop_down(tr("Column"), 12), drop_down(tr("Its role"), 12)
        _fill(self.role, ((role, text) for role, (_, text) in role_names().items()))
        self._roles: dict[str, Role] = {}  # as read; `_said` has those that the user set
        self.column.currentIndexChanged.connect(self._show_role)
        self.role.activated.connect(
            lambda: self.set_role(self.column.currentData(), self.role.currentData())
        )
        self._more = QWidget()
        self.more_button = button(tr("More options"), self._fold)
        self.more_button.setCheckable(True)
        automatic = {None: tr("Automatic")}
        rare = (self._list(key, name, automatic | x) for key, (name, x) in rare_choices().items())
        self._more.setLayout(column(self.count_rows, *rare))
        self._more.hide()
        self.setLayout(
            column(
                self._field("sheet", tr("Sheet or table"), self.sheet),
                self._list("content", tr("Read as"), contents()),
                self._list("by", tr("Column of areas"), {}),
                self._field("value", tr("Column of values"), self.value),
                self._filter_column,
                self._text("period", tr("Period that the table covers"), tr("such as 2013-06")),
                self._list("count_by", tr("Count the rows by"), register_periods()),
                self._list("measure", tr("These numbers are"), kinds()),
                self._text("per", tr("Number of people that the rate is for"), ""),
                self._list("tested", tr("Number of people tested"), {}),
                self._list("test_type", tr("Type of test"), test_types()),
                self._list(
                    "origin", tr("Kind of source"), {None: tr("From the file"), **origin_names()}
                ),
                self._text("complete_until", tr("Data are complete until"), tr("the last period")),
                self.yearly,
                self._field(
                    "role",
                    tr("What a column is for"),
                    panel(column(self.column, self.role, spacing=3)),
                ),
                self.more_button,
                self._more,
                STRETCH,
            )
        )
        for key in ("sheet", "by", "period", "count_by", "per", "tested", "test_type", "origin"):
            self.fields[key].hide()

    def control(self, key: str) -> Any:
        return (self.fields.get(key) or self.filters[key]).control

    def _field(self, key: str, name: str, control: QWidget) -> QWidget:
        self.fields[key] = _Field(name, control)
        return self.fields[key]

    def _list(self, key: str, name: str, entries: dict[Any, str]) -> QWidget:
        box = drop_down(name, 12)
        _fill(box, entries.items())
        box.activated.connect(lambda: self.say(key, box.currentData(), again=True))
        return self._field(key, name, box)

    def _text(self, key: str, name: str, example: str) -> QWidget:
        line = QLineEdit(placeholderText=example)
        line.editingFinished.connect(lambda: self.say(key, line.text().strip() or None))
        return self._field(key, name, line)

    def say(self, key: str, value: object, *, again: bool = False) -> None:
        """Make a choice, as its control does."""
        if again or value != self._said.get(key):
            self._said[key] = value
            self.changed.emit()

    def set_role(self, name: str, role: Role) -> None:
        self.say("roles", {**(self._said.get("roles") or {}), name: role})

    def set_figure(self, label: str, figure: str) -> None:
        self.say("figures", {**(self._said.get("figures") or {}), label: figure})

    def said(self, key: str) -> Any:
        """What the user chose; None if it is left to the reader."""
        return self._said.get(key)

    def _show_role(self) -> None:
        self.role.setCurrentIndex(self.role.findData(self._roles.get(self.column.currentData())))

    def narrow_to(self, found: "Found") -> None:
        """Choose the column and the rows of this series alone."""
        for key, labels in found.reading.values.labels.items():
            if key.name in self.filters:
                self.control(key.name).offer(self.control(key.name).entries, labels)
        self.value.choose(found.reading.values.labels.get(found.reading.layout.headings, ()))

    def _choose_values(self) -> None:
        """What was said of one column need not be true of another."""
        for key in ("measure", "tested", "test_type", "origin", "annualised"):
            self._said[key] = None
            self.control(key).setCurrentIndex(0)
        self.control("per").clear()
        self._said |= {"per": None, "value": tuple(self.value.chosen)}
        self.changed.emit()

    def _fold(self) -> None:
        self._more.setVisible(self.more_button.isChecked())

    def start_again(self) -> None:
        """Forget the choices that name a table's columns and rows."""
        self._said |= dict.fromkeys(
            ["value", "measure", "tested", "period_column", "roles", "count_rows", "figures", "by"]
        )
        self.filters.clear()
        empty(self._filter_column)

    @property
    def encoding(self) -> str:
        return str(self._said.get("encoding") or "")

    def choices(self) -> Choices:
        said = {
            key: x for key, x in self._said.items() if x is not None and key in Choices.model_fields
        }
        if "per" in said:
            try:
                said["per"] = read_number(said["per"])
            except InputError as error:
                raise Question("per", str(error)) from error
            if said["per"] <= 0:
                raise Question("per", tr("A rate is for a number of people above 0; enter one."))
        said |= {key: tuple(said.get(key, {}).items()) for key in ("roles", "figures")}
        if "totals" in said:
            said["totals"] = () if said["totals"] == NO_TOTAL else (said["totals"],)
        if "tested" in said:
            said["tested"] = (said["tested"],) if said["tested"] else ()
        if not said.get("count_rows"):
            said.pop("count_by", None)
        where = [(name, x) for name in self.filters for x in self.control(name).chosen]
        return Choices(where=tuple(where), **said)

    def show_preview(self, preview: Preview, found: "Found | None") -> None:
        """`found` is the series in view."""
        layout, said, choices = preview.found.layout, self._said, preview.found.choices
        reading = found.reading if found else None
        self.value.offer(layout.headings.labels if layout else [], choices.value)
        if layout and list(preview.filters) != list(self.filters):
            self._make_filters(preview.filters)
        kind = reading.kind if reading else said.get("measure")
        self.control("measure").setCurrentIndex(list(kinds()).index(kind))
        self.count_rows.setChecked(choices.count_rows)
        tested = [(None, tr("Automatic")), ("", tr("Not given"))]
        _fill(self.control("tested"), tested + [(name, name) for name in preview.tested])
        if said.get("tested") is None:
            self.control("tested").setCurrentIndex(0)
        columns = preview.found.layouts.table.names if preview.found.layouts else []
        self.control("content").setCurrentIndex(list(contents()).index(preview.found.content))
        _fill(self.control("by"), [(None, tr("Automatic")), *((x, x) for x in preview.filters)])
        _fill(self.control("period_column"), [(None, tr("Automatic")), *((x, x) for x in columns)])
        roles = reading.roles if reading else layout.roles if layout else ()
        halves = (
            [key for key in layout.keys if key.across and key is not layout.headings]
            if layout
            else []
        )
        self._roles = dict(zip(columns, roles, strict=False)) | (said.get("roles") or {})
        self._roles |= {key.name: key.role for key in halves}
        _fill(self.column, ((x, x) for x in [*columns, *(key.name for key in halves)]))
        self._show_role()
        if reading:
            self.control("per").setPlaceholderText(rounded(reading.per))
        self._show_what_applies(preview)

    def _show_what_applies(self, preview: Preview) -> None:
        """And whatever the user has set, so that it can be taken back."""
        found = preview.found
        every = {each.reading.kind for each in found.series} or {self._said.get("measure")}
        register, prevalence = found.choices.count_rows, bool(every & set(PREVALENCES))
        of_series, updating = found.content in ("series", "cases"), bool(found.updates)
        shown = {
            "content": True,
            "by": found.content == "cases",
            "value": len(self.value.entries) > 1 and of_series,
            "period": preview.topic == "period" or bool(found.layout and found.layout.stated),
            "measure": len(every) == 1 and not register and of_series,
            "per": "rate" in every,
            "tested": len(found.series) < 2 and prevalence and of_series,
            "test_type": prevalence or found.content == "areas",
            "origin": prevalence and of_series,
            "role": True,
        }
        for key, visible in shown.items():
            is_set = self._said.get(key) not in (None, ())
            self.fields[key].setVisible(is_set or (visible and not updating))
        self.fields["count_by"].setVisible(register)
        for part in (self.more_button, *self.filters.values()):
            part.setVisible(not updating)
        self.yearly.setVisible(self.yearly.isChecked() or (of_series and not updating))

    def _make_filters(self, filters: dict[str, list[str]]) -> None:
        chosen = {name: self.control(name).chosen for name in self.filters}
        self.filters.clear()
        empty(self._filter_column)
        before: QWidget = self.value
        for name, labels in filters.items():
            box = OneOrSeveral(name, tr("All {count}", count=rounded(len(labels))))
            box.offer(labels, chosen.get(name, ()))
            box.changed.connect(self.changed)
            self.filters[name] = _Field(tr("Rows: {column}", column=name), box)
            self._filter_column.addWidget(self.filters[name])
            self.setTabOrder(before, box)
            before = box

    def point_at(self, problem: InputError | None, *, focus: bool = True) -> None:
        wanted = None
        if isinstance(problem, Question):
            answer = problem.answers[0] if problem.answers else ""
            filters = (
                field for name, field in self.filters.items() if answer.startswith(f"{name}=")
            )
            wanted = self.fields.get(problem.topic) or next(filters, None)
        for field in (*self.fields.values(), *self.filters.values()):
            field.set_asked(field is wanted)
        if wanted and focus:
            wanted.show()
            if self._more.isAncestorOf(wanted):
                self.more_button.setChecked(True)
                self._fold()
            self.asked.emit(wanted.control)
