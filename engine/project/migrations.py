"""Bringing the sections of an older project file up to the present format."""

from typing import Any

from engine.model.setup import Setup

Sections = dict[str, dict[str, Any]]

# What the Districts page assumed, in US dollars, while it had prices of its own.
_AREA_PRICES = {
    "price_kit": 1.0,
    "price_dose": 0.62,
    "price_visit": 2.0,
    "price_testing": 5.0,
    "price_treating": 10.0,
}
_SUMS = {
    "price_kit": ["price_kit"],
    "price_dose": ["price_dose"],
    "price_anc_visit": ["price_visit"],
    "price_anc_test": ["price_kit", "price_testing"],
    "price_anc_treat": ["price_treating"],
}


def with_one_country_record(setup: Setup, saved: Sections) -> tuple[Setup, Sections]:
    """From formats 1 and 2, which kept the currency in the plan, and prices in two places.

    A typed price replaces an assumed one. Of two that were typed, the model's is kept, and the
    record names the other.
    """
    sections = {key: dict(section) for key, section in saved.items()}
    country, values = sections.get("country", {}), setup.values
    if "currency" in sections.get("plan", {}):
        country["currency"] = sections["plan"].pop("currency")
    rate, parameters = country.get("per_dollar") or 1, setup.model.parameters
    facts = {
        name: {"value": values[name], "origin": "assumed"}
        for name, entry in parameters.items()
        if entry.placeholder and rate != 1 and values[name] == entry.value * rate
    }
    for name in filter(parameters.__contains__, country.pop("entered", ())):
        facts[name] = {"value": values[name], "origin": "typed"}
    areas, merged = sections.get("antenatal", {}), []
    old = {name: areas.pop(name, usual * rate) for name, usual in _AREA_PRICES.items()}
    for name, parts in _SUMS.items():
        if all(old[x] in (_AREA_PRICES[x], _AREA_PRICES[x] * rate) for x in parts):
            continue
        price = sum(old[part] for part in parts)
        if name in parameters and price != values[name]:
            changed = values[name] != parameters[name].value
            if facts[name]["origin"] == "typed" if name in facts else changed:
                merged.append({"name": name, "kept": values[name], "dropped": price})
                continue
            merged.append({"name": name, "kept": price})
            setup = setup.with_values({name: price})
        facts[name] = {"value": price, "origin": "typed"}
    if country or facts or merged:
        sections["country"] = country | {"facts": facts, "merged": merged}
    return setup, sections
