"""Bring the translations up to date with the program's text, and compile them.

    python -m scripts.catalogues

Each `resources/locale/CODE.po` gains an empty entry for new text and loses what is no longer used.
Fill those in, with Poedit or any editor, and run this again. `faults` is what the tests check.
"""

import ast
import io
import json
import re
import string
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog, Message
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from engine.language import LANGUAGES, speaking
from engine.model.definition import Model
from engine.model.library import built_in_models, load_model
from engine.project.sources import example_names, example_text

ROOT = Path(__file__).parent.parent
FOLDER = ROOT / "resources" / "locale"
TRANSLATED = [code for code in LANGUAGES if code != "en"]

Text = str | tuple[str, str]


def program_text() -> dict[Text, list[str]]:
    """Everything to translate, with the files that it is in."""
    found: dict[Text, list[str]] = {}
    for text, path in [*_in_code(), *_in_resources()]:
        if text and path not in found.setdefault(text, []):
            found[text].append(path)
    return found


def _in_code() -> Iterator[tuple[Text, str]]:
    for path in sorted([*ROOT.glob("engine/**/*.py"), *ROOT.glob("syphgui/**/*.py")]):
        calls = [n for n in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(n, ast.Call)]
        for call in sorted(calls, key=lambda each: (each.lineno, each.col_offset)):
            name = getattr(call.func, "id", "")
            texts = [each.value for each in call.args[:2] if isinstance(each, ast.Constant)]
            if name in ("tr", "marked", "tr_n") and texts:
                yield (
                    tuple(texts) if name == "tr_n" else texts[0],
                    path.relative_to(ROOT).as_posix(),
                )


def _in_resources() -> Iterator[tuple[str, str]]:
    with speaking("en"):
        for name in built_in_models():
            texts = [text for text in _in_model(load_model(name)) if re.search("[a-z]{3}", text)]
            yield from ((text, f"resources/models/{name}.toml") for text in texts)
    for name in example_names():
        saved = json.loads(example_text(name))
        scenarios = saved.get("sections", {}).get("scenarios", {}).get("scenarios") or []
        names = [each["name"] for each in scenarios]
        names += [country["name"]] if (country := saved.get("sections", {}).get("country")) else []
        for text in (saved["title"], saved["description"], *names):
            yield text, f"resources/examples/{name}.json"


def _in_model(model: Model) -> Iterator[str]:
    header = model.header
    yield from (header.title, header.purpose, header.description, *header.notes)
    entries = [
        *model.inputs.values(),
        *model.terms.values(),
        *model.outputs.values(),
        *model.flows,
        *(member for members in model.members.values() for member in members),
        *model.presets.values(),
        *model.controls,
        *model.burdens,
        *model.strategies,
        *model.differences,
        *model.levers.values(),
        *model.plan.find_out,
        *model.recipe.free,
    ]
    words = [
        "label",
        "caution",
        "action",
        "meaning",
        "description",
        "stage",
        "topic",
        "unit",
        "source",
        "paper",
        "here",
        "package",
        "where",
    ]
    for entry in entries:
        own = [word for word in words if word != "source" or not hasattr(entry, "target")]
        yield from (text for word in own if isinstance(text := getattr(entry, word, None), str))
        yield from getattr(entry, "notes", ())


def read_catalogue(code: str) -> Catalog:
    with (FOLDER / f"{code}.po").open("rb") as file:
        return read_po(file)


def compiled(catalogue: Catalog) -> bytes:
    content = io.BytesIO()
    write_mo(content, catalogue)
    return content.getvalue()


def places(text: str) -> set[str]:
    """Such as {count:,}. A text with a lone brace is never filled in, and has none."""
    try:
        return {f"{name}:{spec}" for _, name, spec, _ in string.Formatter().parse(text) if name}
    except ValueError:
        return set()


def faults(catalogue: Catalog, wanted: dict[Text, list[str]]) -> Iterator[str]:
    """Missing, stale and doubtful entries, and those whose places differ from the English."""
    entries: dict[Text, Message] = {message.id: message for message in catalogue if message.id}
    yield from (f"stale: {text}" for text in entries.keys() - wanted.keys())
    for text in wanted:
        message = entries.get(text)
        forms = (
            [message.string] if message and isinstance(text, str) else message and message.string
        )
        english = [text] if isinstance(text, str) else text
        if not forms or not all(forms) or message.fuzzy:
            yield f"missing: {text}"
        # "One" may be written as a word.
        elif places(forms[-1]) != places(english[-1]) or places(forms[0]) - places(english[-1]):
            yield f"its places differ: {text}"


def update(
    code: str, wanted: dict[Text, list[str]], known: dict[Text, Text] | None = None
) -> Catalog:
    old = read_catalogue(code)
    known = {message.id: message.string for message in old} | (known or {})
    doubtful = {message.id for message in old if message.fuzzy}
    new = Catalog(header_comment=old.header_comment, fuzzy=False)
    new.mime_headers = old.mime_headers
    for text, paths in wanted.items():
        empty = "" if isinstance(text, str) else ("", "")
        message = new.add(text, known.get(text, empty), [(path, None) for path in paths[:2]])
        message.flags = {"fuzzy"} if text in doubtful else set()
    with (FOLDER / f"{code}.po").open("wb") as file:
        write_po(file, new, width=0)
    (FOLDER / f"{code}.mo").write_bytes(compiled(read_catalogue(code)))
    return new


def main() -> int:
    wanted = program_text()
    found = [
        f"{code}: {fault}" for code in TRANSLATED for fault in faults(update(code, wanted), wanted)
    ]
    print(*found[:40], f"{len(wanted)} texts; {len(found)} faults", sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
