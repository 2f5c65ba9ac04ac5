"""The steps by name. Nothing here is slow to import."""

from engine.language import tr

PREFIX = "guide-"  # of a project's `page`, when it was saved on a step


def step_titles() -> dict[str, str]:
    return {
        "country": tr("Country"),
        "data": tr("Data"),
        "estimate": tr("Estimate"),
        "options": tr("Options"),
        "budget": tr("Budget"),
        "brief": tr("Brief"),
        "review": tr("Review"),
    }
