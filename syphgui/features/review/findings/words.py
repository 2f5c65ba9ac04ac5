"""What a review says."""

from collections.abc import Iterator

from engine.data.periods.period import in_words
from engine.data.place_names import full_name
from engine.language import all_of, marked, tr
from engine.results.review import Review
from engine.review.alerts import Alert
from engine.review.progress import Standing
from syphgui.features.funding.findings.titles import product_titles
from syphgui.findings.parts import Headline
from syphgui.text.number_format import percent, rounded
from syphgui.text.plain_numbers import people

_SEEN = {
    "testing_fell": marked("Testing fell to {seen} tests, where about {expected} were expected."),
    "no_report": marked(
        "Reports have stopped: {seen} tests are known, of about {expected} expected."
    ),
    "untreated": marked(
        "{seen} positive women were not treated, where about {expected} were expected."
    ),
    "positivity_rose": marked("{seen} tests were positive, where about {expected} were expected."),
    "stock_low": marked(
        "{product}: about {expected} are needed until the next delivery, and {seen} were supplied."
    ),
}
_NEXT = {
    "testing_fell": marked("Ask whether tests are out of stock, or reports are incomplete."),
    "no_report": marked("Ask for the missing reports."),
    "untreated": marked("Check the stock of penicillin, and recall these women."),
    "positivity_rose": marked("Check the kits and the register, and then look for an outbreak."),
    "stock_low": marked("Count the stock, and send more or order early."),
}
_LEADS = {
    "behind": marked("For {period}, the plan is behind."),
    "ahead": marked("For {period}, the plan is ahead."),
    "on_track": marked("For {period}, the plan is on track."),
    "too_early": marked("For {period}, too few figures have come in to judge the plan."),
}
_ALL_REPORT, _OVER_ALL = 0.95, 1.05


def step_titles() -> dict[str, str]:
    return {"attended": tr("Came to a visit"), "tested": tr("Tested"), "treated": tr("Treated")}


def status_of(standing: Standing) -> str:
    return {
        "ahead": tr("Ahead"),
        "on_track": tr("On track"),
        "behind": tr("Behind"),
        "too_early": tr("Too early to tell"),
    }[standing.status]


def lead(review: Review) -> str:
    if review.period is None:
        text = tr("No figures have come in for {first}–{last} yet.")
        return text.format(first=review.plan.years[0], last=review.plan.years[-1])
    return tr(_LEADS[review.status], period=in_words(review.period))


def headlines(review: Review) -> list[Headline]:
    return [
        Headline(
            step_titles()[each.indicator],
            "–" if each.actual is None else percent(each.actual),
            tr("{status}; target {target}", status=status_of(each), target=percent(each.target)),
        )
        for each in review.indicators
    ] + [Headline(tr("Alerts"), rounded(len(review.alerts)))]


def babies(review: Review) -> str:
    if review.babies is None:
        return ""
    saved, lost = review.babies
    text = tr(
        "In the areas that reported, about {saved} babies have been saved so far, and about "
        "{lost} lost to the shortfall."
    )
    if saved < 0:
        text = tr(
            "In the areas that reported, care is worse than when the plan began: about {saved} "
            "more babies were harmed, and about {lost} are lost to the shortfall."
        )
    return text.format(saved=people(abs(saved), (0, abs(saved))), lost=people(lost, (0, lost)))


def alert_text(alert: Alert) -> str:
    return tr(
        _SEEN[alert.kind],
        seen=rounded(round(alert.seen), 7),
        expected=rounded(float(f"{alert.expected:.2g}"), 7),
        product=product_titles().get(alert.product, ""),
    )


def alert_place(alert: Alert) -> str:
    if alert.areas == 1:
        return full_name(alert.area)
    return tr("{name} ({count} areas)", name=full_name(alert.area), count=rounded(alert.areas, 7))


def next_step(alert: Alert) -> str:
    return tr(_NEXT[alert.kind])


def changes(review: Review) -> Iterator[str]:
    """Whether the forecast held, and what a new fit has made of the new figures."""
    if forecast := review.forecast:
        text = tr(
            "{share} of tests were positive, outside the adopted forecast of {low} to {high}."
        )
        if forecast.held:
            text = tr(
                "{share} of tests were positive, within the adopted forecast of {low} to {high}."
            )
        low, high = percent(forecast.low), percent(forecast.high)
        yield text.format(share=percent(forecast.positivity), low=low, high=high)
    if revised := review.revised:
        text = tr("The estimate for pregnant women in {year} was {before}, and is now {after}.")
        yield text.format(
            year=revised.year, before=percent(revised.before), after=percent(revised.after)
        )
        if revised.series:
            yield tr("It has new or revised figures in: {names}.", names=all_of(revised.series))
        if revised.values:
            yield tr("Assumptions that have changed: {count}.", count=len(revised.values))
        if revised.advice_stands:
            yield tr("The advice still stands.")
        else:
            yield tr("The advice has changed; consider adopting a revised plan.")


def cautions(review: Review) -> Iterator[str]:
    """The most serious first, since the window shows only three."""
    if review.collapsed:
        yield tr(
            "Testing or reporting has fallen in most areas at once. Check that the export is "
            "complete before you judge the plan. The order and the babies saved are not worked out."
        )
    if review.awaits_a_fit:
        yield tr("The estimate has not been updated, so it is not known whether the advice stands.")
    shares = [each.reporting for each in review.indicators if each.indicator == "tested"]
    if review.period and shares and shares[0] < _ALL_REPORT:
        text = tr(
            "Only {share} of the expected reports have come in. The figures are of those alone."
        )
        yield text.format(share=percent(shares[0]))
    if any((x.actual or 0) > _OVER_ALL for own in review.history.values() for x in own):
        yield tr("Some shares pass 100%, so the figures may count tests or visits, and not women.")
    if review.orders:
        yield tr(
            "Stock is worked out from the adopted order and the women served, and was not counted."
        )
