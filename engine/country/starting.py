"""Choosing a country."""

from engine.countries import Listed
from engine.country.facts import with_place
from engine.country.prices import has_own_money, repriced
from engine.project.document import Project
from engine.project.sections.country import Country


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
