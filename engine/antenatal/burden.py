"""WHO's estimate of congenital syphilis, and its thresholds. docs/antenatal.md has sources."""

from typing import Literal

from engine.arrays import Floats

Outcome = Literal["congenital_cases", "adverse_outcomes", "stillbirths", "neonatal_deaths"]
Tier = Literal["elimination", "gold", "silver", "bronze", "none"]

HARM, HARM_TREATED = 0.52, 0.0822
HARM_BOUNDS, HARM_TREATED_BOUNDS = (0.40, 0.64), (0.018, 0.125)
# The chance in an infected pregnancy that is not treated, and in one that is.
RISKS: dict[Outcome, tuple[float, float]] = {
    "congenital_cases": (1.0, HARM_TREATED),
    "adverse_outcomes": (HARM, HARM_TREATED),
    "stillbirths": (0.21, 0.0378),
    "neonatal_deaths": (0.09, 0.018),
}
# The most cases for 100,000 live births, and the least coverage at every step.
TIERS: dict[Tier, tuple[float, float]] = {
    "elimination": (50, 0.95),
    "gold": (250, 0.95),
    "silver": (500, 0.9),
    "bronze": (750, 0.9),
}


def harm_despite_treatment(first_trimester: float | None) -> float:
    """By the share of first visits that are in the first trimester, as in Spectrum-STI."""
    if first_trimester is None:
        return HARM_TREATED
    return round(0.022 * first_trimester + 0.065 * (1 - first_trimester), 6)


def expected(
    outcome: Outcome, infected: Floats, treated_share: Floats, residual: float = HARM_TREATED
) -> Floats:
    """Among `infected` pregnancies."""
    untreated, treated = RISKS[outcome]
    return infected * (
        (1 - treated_share) * untreated + treated_share * treated * residual / HARM_TREATED
    )


def cases_by_gap(infected: Floats, shares: Floats, residual: float) -> list[Floats]:
    """Cases with no visit, with a visit but no test, found but not treated, and treated."""
    attendance, testing, treatment = shares
    tested = infected * attendance * testing
    return [
        infected * (1 - attendance),
        infected * attendance - tested,
        tested * (1 - treatment),
        tested * treatment * residual,
    ]


def tier_of(rate: float, least_coverage: float) -> Tier:
    """The highest whose figures are met. Only WHO validates a country."""
    met = (
        t for t, (most, least) in TIERS.items() if rate <= most and least_coverage > least - 1e-9
    )
    return next(met, "none")
