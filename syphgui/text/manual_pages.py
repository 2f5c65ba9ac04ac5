"""The manual's Markdown files: where they are, their contents list, and searching them."""

import re
from dataclasses import dataclass
from pathlib import Path

from engine.folders import RESOURCES
from engine.language import language

CONTENTS = "index.md"
_LINK = re.compile(r"!?\[([^\]]*)\]\(([^)]*)\)")
_HEADING = re.compile(r"#{1,6} +(.*)")


@dataclass(frozen=True)
class Passage:
    """A heading, and the text down to the next one, both without markup."""

    page: str
    heading: str
    anchor: str
    text: str

    @property
    def address(self) -> str:
        return f"{self.page}#{self.anchor}"


def manual_folder() -> Path:
    """A wheel and an installer put it among the resources; a checkout has it beside them."""
    return (RESOURCES if (RESOURCES / "docs").is_dir() else RESOURCES.parent) / "docs"


def page_names() -> list[str]:
    return sorted(path.name for path in manual_folder().glob("*.md"))


def page_for(screen: str | None) -> str:
    """The manual's page for one of the window's, by its key; None is the start screen."""
    if screen and screen.startswith("guide-"):
        return "tutorial.md"
    return {None: CONTENTS, "model": "models.md"}.get(screen, f"{screen}.md")


def in_language(name: str) -> str:
    """The translation of a page, such as tutorial.fr.md, if the manual has one."""
    translated = name.replace(".md", f".{language()}.md")
    return translated if translated.partition("#")[0] in page_names() else name


def read_page(name: str) -> str:
    """Empty if the manual has no such page."""
    try:
        return (manual_folder() / name).read_text("utf-8") if name in page_names() else ""
    except (OSError, UnicodeError):
        return ""


def anchor_of(heading: str, taken: list[str]) -> str:
    """As GitHub makes them, so that one link works there and here. It is added to `taken`."""
    plain = re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")
    repeats = taken.count(plain)
    taken.append(plain)
    return f"{plain}-{repeats}" if repeats else plain


def passages(page: str, markdown: str) -> list[Passage]:
    parts: list[tuple[str, list[str]]] = []
    fenced = False
    for line in markdown.splitlines():
        fenced ^= line.lstrip().startswith("```")
        if not fenced and (heading := _HEADING.match(line)):
            parts.append((_plain(heading[1]), []))
        elif parts:
            parts[-1][1].append(line)
    taken: list[str] = []
    return [
        Passage(page, heading, anchor_of(heading, taken), _plain(" ".join(lines)))
        for heading, lines in parts
    ]


def _plain(markdown: str) -> str:
    return " ".join(re.sub(r"[*`]", "", _LINK.sub(r"\1", markdown)).split())


def contents() -> dict[str, dict[str, str]]:
    """Titles by page, by part of the manual: the links that start the contents page's rows."""
    parts = {}
    for part in re.split(r"^## ", read_page(CONTENTS), flags=re.MULTILINE)[1:]:
        rows = re.findall(rf"^\| {_LINK.pattern}", part, flags=re.MULTILINE)
        if rows:
            parts[part.partition("\n")[0]] = {page: title for title, page in rows}
    return parts


def search(words: list[str]) -> list[Passage]:
    """The passages that have every word: first by their heading, then by how often."""
    wanted = [word.casefold() for word in words]
    found = []
    for name in page_names():
        for passage in passages(name, read_page(name)) if name != CONTENTS else ():
            heading, text = passage.heading.casefold(), passage.text.casefold()
            if all(word in heading or word in text for word in wanted):
                score = sum(word in heading for word in wanted), min(map(text.count, wanted))
                found.append((score, passage))
    return [passage for _, passage in sorted(found, key=lambda each: each[0], reverse=True)]
