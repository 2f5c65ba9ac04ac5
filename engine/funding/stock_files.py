"""Stock by area, from a table that has a column for each product or a column that names it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from engine.antenatal.matching import match
from engine.data import cells, words
from engine.data.files.opening import only_table, open_tables
from engine.data.files.table import Table
from engine.data.words import Vocabulary
from engine.errors import InputError
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.funding import FundingSettings, Product, Stock

# The first that a name has decides it. A rapid test for something else is not a product.
_PRODUCTS: dict[Product, Vocabulary] = {
    "penicillin": Vocabulary(r"benza\w+|bpg|bpb|pgb|b?penicil\w+"),
    "dual_test": Vocabulary(
        r"dual(es)?|duo|doubles?|dupl[oa]s?|combo|(hiv|vih) ?(s[yi](ph|f)ilis)"
    ),
    "laboratory_test": Vocabulary(r"rpr|vdrl|tpha|lab\w*"),
    "single_test": Vocabulary(r"single|simples?|rapid\w*|rdts?|tdrs?|s[yi](ph|f)ilis"),
}
_another = Vocabulary(
    r"hiv|vih|malaria|palud\w+|hepat\w+|hbsag|covid|procaine?|procaina|cr[yi]stal\w+"
)
_on_order = Vocabulary(
    r"on order|ordered|pipeline|command\w+|pedid[oa]s?|encomend\w+|en transit\w*"
)
_not_stock = Vocabulary(
    r"consum\w+|consomm\w+|used|expir\w+|perim\w+|vencid\w+|price|prix|precio|preco|cost\w*|cout"
    r"|months?|mois|meses|days?|jours|dias|amc|cmm"
)
_in_packs = Vocabulary(r"packs?|box(es)?|boites?|cajas?|caixas?")
_names_stock = Vocabulary(
    r"stocks?|on hand|soh|existencias?|estoques?|quantit\w+|cantidad|quantidade"
)


@dataclass(frozen=True)
class StockFile:
    """`read` has each heading or label that was read, and as what; the rest were `ignored`.
    `blanks` cells had no figure, and count as no stock."""

    stock: tuple[Stock, ...]
    read: dict[str, tuple[Product, str]]
    ignored: tuple[str, ...]
    blanks: int


def _product(name: str) -> Product | None:
    found = next((product for product, named in _PRODUCTS.items() if named(name)), None)
    return None if _another(name) and found != "dual_test" else found


def read_stock(path: Path, project: Project, monitor: Monitor) -> StockFile:
    """Counts are of single tests and vials. A row of totals is left out."""
    if not (areas := project.section(AntenatalSettings).table):
        raise InputError(tr("Stock by area needs a table of areas. Add that first."))
    table = only_table(open_tables([path], monitor))
    texts = [tuple(words.tidy(cells.text_of(cell)) for cell in column) for column in table.columns]
    wordy = [k for k, own in enumerate(texts) if any(_is_word(text) for text in own)]
    naming = next(
        (k for k in wordy if 2 * sum(map(bool, map(_product, texts[k]))) > len(texts[k])), None
    )
    counted = [
        k
        for k, name in enumerate(table.names)
        if not _not_stock(name)
        and (_product(name) if naming is None else _names_stock(name) or _on_order(name))
        and k != naming
    ]
    places = [texts[k] for k in wordy if k != naming and k not in counted]
    if not counted or not places:
        raise InputError(
            tr(
                "{file} needs a column of areas, and one for each product, such as “Single tests”, "
                "“Dual tests on order” or “Penicillin”.",
                file=path.name,
            )
        )
    if packed := next((table.names[k] for k in counted if _in_packs(table.names[k])), None):
        text = tr(
            "{file}: “{name}” counts packs; give single tests or vials.",
            file=path.name,
            name=packed,
        )
        raise InputError(text)
    matches, mark = match(areas.areas, places, {}), _decimal_mark(table, counted)
    sums: dict[tuple[Product, tuple[str, ...]], dict[str, float]] = {}
    read, ignored = {}, [x for k, x in enumerate(table.names) if k not in {*counted, *wordy}]
    blanks = 0
    for row, entry in enumerate(matches.entries):
        if not any(entry) or any(map(words.is_total, entry)):
            continue
        if entry not in matches.found:
            text = tr(
                "{file}, row {row}: “{name}” is not in the table of areas. Spell it as there."
            )
            raise InputError(text.format(file=path.name, row=table.place_of(row), name=entry[-1]))
        for k in counted:
            label = table.names[k] if naming is None else texts[naming][row]
            if product := _product(label):
                field = "on_order" if _on_order(table.names[k]) else "on_hand"
                own = sums.setdefault((product, matches.found[entry]), {})
                count = _count(table, k, row, mark)
                own[field], blanks = own.get(field, 0) + (count or 0), blanks + (count is None)
                read[label if naming is None else f"{label} / {table.names[k]}"] = product, field
            else:
                ignored.append(label)
    stock = (
        Stock(product=product, area=area, **counts) for (product, area), counts in sums.items()
    )
    return StockFile(tuple(stock), read, tuple(dict.fromkeys(ignored)), blanks)


def _is_word(text: str) -> bool:
    return any(map(str.isalpha, text)) and not cells.stands_for_no_value(text)


def _decimal_mark(table: Table, columns: Sequence[int]) -> str | None:
    shown = {cells.decimal_mark_shown(cell) for k in columns for cell in table.columns[k]} - {""}
    return shown.pop() if len(shown) == 1 else None


def _count(table: Table, column: int, row: int, mark: str | None) -> float | None:
    """Stock is counted in whole units, so "1.200" and "1,200" are both twelve hundred."""
    cell = table.columns[column][row]
    if cells.is_blank(cell) or cells.stands_for_no_value(cell):
        return None
    number = cells.number_in(cell, mark or ("," if "." in cells.text_of(cell) else "."))
    if number is None or not 0 <= number <= 1e12:
        raise InputError(
            tr(
                "{file}, row {row}: “{text}” in “{name}” is not a count; enter one of 0 or more.",
                file=table.origin,
                row=table.place_of(row),
                text=cells.text_of(cell)[:40],
                name=table.names[column],
            )
        )
    return number


def with_stock(project: Project, stock: Sequence[Stock]) -> Project:
    """A new count replaces those of its own product and area, or of any area within or around it.
    All others stay, and so does the figure that it does not give."""
    new = {(each.product, each.area): each for each in stock}
    around = {(product, area[:depth]) for product, area in new for depth in range(1, len(area))}
    kept = []
    for old in project.section(FundingSettings).stock:
        key = old.product, old.area
        inside = any((old.product, old.area[:depth]) in new for depth in range(1, len(old.area)))
        if key in new:
            new[key] = old.model_copy(update=new[key].model_dump(exclude_unset=True))
        elif key not in around and not inside:
            kept.append(old)
    return project.with_changes(FundingSettings, {"stock": (*kept, *new.values())})
