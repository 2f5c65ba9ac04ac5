"""The settings of the order, for its dialog and for the annex."""

from engine.language import tr
from engine.project.document import Project
from engine.project.sections import Section
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.funding import FundingSettings
from syphgui.findings.parts import Column, Table
from syphgui.text.number_format import percent, rounded


def order_settings() -> list[tuple[type[Section], str, str, bool]]:
    """Each one's section, field and title, and whether it is a percentage."""
    areas, funding = AntenatalSettings, FundingSettings
    return [
        (areas, "doses", tr("Doses in a course"), False),
        (areas, "partners", tr("Partners treated for each woman"), False),
        (areas, "infants", tr("Vials for each positive woman's infant"), False),
        (funding, "laboratory", tr("Today's tests that are done in a laboratory"), True),
        (funding, "confirmed", tr("Positive rapid tests that a laboratory repeats"), True),
        (funding, "false_positives", tr("False positives of a dual test, at least"), True),
        (areas, "wastage", tr("Wastage"), True),
        (areas, "buffer", tr("Buffer, as a share of a year's use"), True),
        (funding, "lead_months", tr("Months from order to delivery"), False),
        (funding, "deliveries", tr("Deliveries a year"), False),
        (funding, "floor", tr("Share of an even gain that every area keeps"), True),
    ]


def settings_table(project: Project) -> Table:
    every = order_settings()
    every.append((FundingSettings, "inflation", tr("Inflation a year"), True))
    rows = [
        (title, getattr(project.section(kind), name), getattr(kind(), name), share)
        for kind, name, title, share in every
    ]
    columns = [
        Column(tr("Setting"), [title for title, *_ in rows]),
        Column(tr("Value"), [(percent if share else rounded)(x, 3) for _, x, _, share in rows]),
        Column(
            tr("Source"),
            [tr("Assumed") if x == usual else tr("Set in this project") for _, x, usual, _ in rows],
        ),
    ]
    return Table("order-settings", tr("What the order rests on"), columns, tr("Order"))
