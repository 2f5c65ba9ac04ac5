"""The manual against the program: its examples run, and it names every key and option."""

import argparse
import importlib
import json
import re
import runpy
import shlex
from pathlib import Path

import pytest

import engine
from engine.model import entries, planning, recipe
from engine.project.sections import known_sections
from engine.schema import Record
from syphgui.cli.main import COMMANDS
from syphgui.features import page_titles
from syphgui.text.manual_pages import contents, page_for, passages
from tests.models import setup_from

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = sorted(DOCS.glob("*.md"))
TRANSLATED = ("tutorial", "glossary")


def text_of(page):
    return (DOCS / page).read_text("utf-8")


def examples_in(page, language):
    return re.findall(f"```{language}\n(.*?)```", text_of(page), re.DOTALL)


def parser_of(command):
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    importlib.import_module(f"syphgui.features.{COMMANDS[command][0]}").add_arguments(parser)
    return parser


def test_the_example_model_has_its_closed_form_r0():
    setup = setup_from(examples_in("model-files.md", "toml")[0])
    assert engine.basic_reproduction_number(setup) == pytest.approx((4.5 * 2) ** 0.5 / 2)


def test_the_example_model_can_be_fitted_and_budgeted(command, tmp_path):
    model, cases = tmp_path / "model.toml", tmp_path / "cases.csv"
    model.write_text("\n".join(examples_in("model-files.md", "toml")), "utf-8")
    cases.write_text("Year,Cases\n2018,60000\n2019,62000\n2020,65000\n2021,66000\n")
    fit = command("fit", model, "--data", cases, "--point", "--json").json
    assert fit["series"][0]["fitted"] == pytest.approx(fit["series"][0]["observed"], rel=0.05)
    plan = command("plan", model, "--budget", "3e7", "--draws", 0, "--json").json
    assert plan["optimum"]["dalys"] < plan["scenarios"][0]["dalys"]


def test_the_example_project_runs(command, tmp_path):
    [text] = examples_in("project-files.md", "json")
    (tmp_path / "example.syphgui").write_text(text, "utf-8")
    plan = command("plan", tmp_path / "example.syphgui", "--draws", 0, "--json").json
    now, tested = plan["scenarios"]
    assert tested["name"] == json.loads(text)["sections"]["scenarios"]["scenarios"][0]["name"]
    assert tested["congenital_cases"] < now["congenital_cases"]


def test_the_python_example_runs(tmp_path, capsys):
    [text] = [x for x in examples_in("python.md", "python") if x.startswith("import engine")]
    (tmp_path / "example.py").write_text(text)
    runpy.run_path(str(tmp_path / "example.py"))
    assert float(capsys.readouterr().out.split()[0]) < 1


@pytest.mark.parametrize("name", engine.__all__)
def test_every_public_name_exists_and_is_documented(name):
    assert getattr(engine, name).__doc__
    assert f"`{name}" in text_of("python.md")


def test_every_key_of_a_model_file_is_documented():
    kinds = [kind for module in (entries, planning, recipe) for kind in vars(module).values()]
    records = [kind for kind in kinds if isinstance(kind, type) and issubclass(kind, Record)]
    keys = {field.alias or key for each in records for key, field in each.model_fields.items()}
    assert keys - set(re.findall(r"[`.](\w+)", text_of("model-files.md"))) == set()


@pytest.mark.parametrize("key", known_sections())
def test_every_field_of_a_project_file_is_documented(key):
    [line] = re.findall(rf"^\| `{key}` \|.*", text_of("project-files.md"), re.MULTILINE)
    assert [name for name in known_sections()[key].model_fields if f"`{name}`" not in line] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_the_options_of_each_command_are_those_documented(name):
    parts = {each.heading: each.text for each in passages("", text_of("commands.md"))}
    shared = ["Common options", *(["data"] if name in ("fit", "start", "review") else [])]
    own, others = (
        set(re.findall(r"--[a-z][a-z0-9-]*", text))
        for text in (parts[name], " ".join(parts[heading] for heading in shared))
    )
    real = set(re.findall(r"--[a-z][a-z0-9-]*", parser_of(name).format_usage()))
    assert own <= real <= own | others


def test_every_command_line_in_the_docs_parses():
    texts = "".join(page.read_text("utf-8") for page in PAGES)
    lines = re.findall(rf"^syphgui ((?:{'|'.join(COMMANDS)}) .*)", texts, re.MULTILINE)
    assert len(lines) > 10
    for name, *words in (shlex.split(line, comments=True) for line in lines):
        parser_of(name).parse_args(words)


def links_in(page):
    prose = re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)
    return [link for link in re.findall(r"\]\(([^)\s]+)\)", prose) if "://" not in link]


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.name)
def test_links_anchors_and_pictures_resolve(page):
    def resolves(link):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if page.parent == DOCS and not target.resolve().is_relative_to(DOCS.resolve()):
            return False  # the program's own manual has only docs/
        return target.exists() and (
            not anchor or anchor in [p.anchor for p in passages(name, target.read_text("utf-8"))]
        )

    assert [link for link in links_in(page) if not resolves(link)] == []


def test_every_page_is_in_the_contents_and_every_screen_has_one():
    listed = {page for part in contents().values() for page in part}
    translated = {f"{page}.{code}.md" for page in TRANSLATED for code in ("fr", "es", "pt")}
    assert listed == {page.name for page in PAGES} - {"index.md"} - translated
    assert translated <= set(links_in(DOCS / "languages.md"))
    assert {page_for(key) for key in page_titles()} <= listed


def test_every_picture_is_used():
    used = {Path(link).name for page in [ROOT / "README.md", *PAGES] for link in links_in(page)}
    assert {path.name for path in (DOCS / "images").iterdir()} <= used
