"""Choosing a country."""

from collections.abc import Mapping

from engine.countries import Listed
from engine.country.adjusting import adjusted
from engine.country.facts import with_fact, with_place
from engine.country.following import followed
from engine.country.prices import DOLLARS, KIT, has_own_money, price_names, repriced, with_price
from engine.errors import InputError
from engine.language import tr
from engine.project.document import Project
from engine.project.sections.country import Country
from engine.project.sources import open_source


def with_country(project: Project, name: str, listed: Listed | None) -> Project:
    """With a `listed` country's people and currency, or only the `name` of any other place.

    The currency stays if any money has been entered in it. Another country's exchange rate goes.
    """
    before = project.section(Country)
    project = with_place(project, listed.name if listed else name, listed)
    if not listed or listed.code == before.code or has_own_money(project):
        return project
    currency = "US$" if listed.currency == "USD" else listed.currency
    rate = before.per_dollar if currency == before.currency else None
    return repriced(project.with_changes(Country, {"currency": currency, "per_dollar": rate}))


def started(
    place: Listed | str,
    *,
    gdp_per_head: float | None = None,
    per_dollar: float | None = None,
    currency: str | None = None,
    values: Mapping[str, float] | None = None,
    seed: int | None = None,
) -> Project:
    """A new national programme for a listed country, or for any other place by its name.

    With no exchange rate, or one of 1, it is in US dollars. `values` are typed: parameters,
    `price_kit`, `first_trimester` and `reported_deaths`. Prices are in the project's currency.
    """
    blank = adjusted(
        open_source("programme"),
        preset=None,
        values={},
        until=None,
        start_year=None,
        from_equilibrium=False,
        seed=seed,
    )
    project = with_country(
        blank, *((place, None) if isinstance(place, str) else (place.name, place))
    )
    currency = currency or (
        project.section(Country).currency if per_dollar not in (None, 1) else "US$"
    )
    if currency.upper() in DOLLARS and per_dollar not in (None, 1):
        raise InputError(
            tr(
                "The currency is the US dollar, so it has no exchange rate. Name another, or give "
                "none."
            )
        )
    if currency.upper() not in DOLLARS and per_dollar is None:
        raise InputError(tr("The currency {currency} needs its exchange rate.", currency=currency))
    given = dict(values or {})
    own: dict[str, object] = {
        name: given.pop(name) for name in ("first_trimester", "reported_deaths") if name in given
    }
    own |= {"gdp_per_head": gdp_per_head, "per_dollar": per_dollar, "currency": currency}
    project = followed(project, project.with_changes(Country, own))
    for name in sorted(given, key=lambda each: each != KIT):
        if name in price_names(project.setup.model):
            project = with_price(project, name, given[name])
        elif name in project.setup.model.parameters:
            project = with_fact(project, name, given[name])
        else:
            project = project.with_setup(project.setup.with_values({name: given[name]}))
    return project
