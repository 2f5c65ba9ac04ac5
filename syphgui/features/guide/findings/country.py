"""The country's record: each figure, and where it came from."""

from typing import Any

from engine.country.facts import facts_of, first_year, size_names
from engine.country.prices import price_title, prices_of
from engine.diagnostics.catalogue import ranked
from engine.diagnostics.of_country import of_money, of_people
from engine.language import tr
from engine.planning.economics import threshold_of
from engine.project.document import Project
from engine.project.sections.country import Country
from syphgui.findings.parts import Column, Findings, Table
from syphgui.text.number_format import brief


def country_findings(project: Project) -> Findings[Country]:
    model, country, year = project.setup.model, project.section(Country), first_year(project)
    facts: dict[str, dict[str, Any]] = {
        name: {"value": fact.value, "origin": fact.origin, "source": tr(fact.source)}
        for name, fact in facts_of(project).items()
    }
    for name, price in prices_of(project).items():
        facts[name] = vars(price) | {"source": tr(price.source), "delivery": price.delivery}
    origins = {
        "typed": tr("Entered"),
        "derived": tr("From your data"),
        "looked_up": tr("Looked up"),
        "assumed": tr("Assumed"),
    }
    titles = [
        model.title_of(x) if x in model.parameters else price_title(project, x) for x in facts
    ]
    columns = [
        Column(tr("Figure"), titles),
        Column(tr("Value"), [each["value"] for each in facts.values()]),
        Column(tr("Origin"), [origins[each["origin"]] for each in facts.values()]),
        Column(tr("Source"), [each["source"] for each in facts.values()]),
    ]
    adults, births = (brief(facts[name]["value"]) for name in size_names(model))
    threshold = threshold_of(project)
    return Findings(
        reading=tr(
            "{place} has {adults} adults aged 15 to 49 and {births} births in {year}.",
            place=country.name,
            adults=adults,
            births=births,
            year=year,
        ),
        tables=[Table("country", tr("Country"), columns)],
        summary={
            "country": country.model_dump(include={"name", "code", "gdp_per_head", "per_dollar"}),
            "currency": country.currency,
            "first_year": year,
            "price_year": model.plan.price_year,
            "threshold": threshold.value if threshold else None,
            "facts": facts,
        },
        result=country,
    ).diagnosed(ranked(of_people(project), of_money(project)))
