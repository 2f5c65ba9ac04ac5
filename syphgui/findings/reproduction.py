"""R0 in plain words."""

from engine.diagnostics.of_fit import of_r0
from engine.errors import RunError
from engine.language import tr
from engine.model.setup import Setup
from engine.threshold.reproduction import basic_reproduction_number
from syphgui.findings.parts import Headline
from syphgui.text.number_format import beside_one


def r0_or_reason(setup: Setup) -> tuple[float | None, list[str]]:
    """R0 and any warning about it; None where it is not defined."""
    try:
        r0 = basic_reproduction_number(setup)
    except RunError as error:
        return None, [str(error)]
    return r0, r0_warnings(r0)


def r0_headline(setup: Setup, r0: float | None) -> Headline:
    label = tr("R0 at the start") if setup.schedules else tr("Reproduction number, R0")
    if r0 is None:
        return Headline(label, tr("Not defined"))
    if r0 > 1:
        return Headline(label, beside_one(r0), tr("above 1: infection spreads"), "bad")
    if r0 == 1:
        return Headline(label, beside_one(r0), tr("at the threshold"))
    return Headline(label, beside_one(r0), tr("below 1: small outbreaks fade"), "good")


def r0_reading(r0: float) -> str:
    return tr(
        "Where nobody else is infected, each case causes {r0} more on average.", r0=beside_one(r0)
    )


def r0_warnings(r0: float) -> list[str]:
    return [each.text for each in of_r0(r0)]
