"""Which of a table's kinds of number are read, and as which antenatal figure."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from engine.data import words
from engine.data.choices import Figure, Question
from engine.data.indicators import SHARE_OF, Meaning, figure_titles, meaning
from engine.language import tr

Said = Mapping[str, Figure | Literal["ignored"]]
BIRTHS: frozenset[Figure] = frozenset({"pregnancies", "births"})
RESULTS: frozenset[Figure] = frozenset({"positive", "positivity"})
TESTS: frozenset[Figure] = frozenset({"tested", "testing", "negative"})
_BEFORE: dict[Figure | None, Figure] = {
    "positive": "tested",
    "negative": "tested",
    "positivity": "tested",
    "treated": "positive",
    "treatment": "positive",
}


@dataclass(frozen=True)
class Headings:
    """`read` has the labels that count, and `proposed` those that would if the user confirmed it.

    `doubts` are proposals that cannot be passed over: rivals, or what may be another disease's.
    """

    labels: Sequence[str]
    read: Mapping[str, Figure]
    proposed: Mapping[str, Figure]
    doubts: Mapping[str, Figure]

    @property
    def figures(self) -> set[Figure]:
        """All that the table may have."""
        return {*self.read.values(), *self.proposed.values()}

    def check(self, wanted: Sequence[frozenset[Figure]]) -> None:
        """Asks about any doubt, and for a figure of each `wanted` set that is lacking."""
        for figure in self.doubts.values():
            rivals = [label for label, own in self.doubts.items() if own == figure]
            text = tr(
                "Several columns could be “{figure}”. Choose one, or all that are to be added up.",
                figure=figure_titles()[figure],
            )
            answers = [f"{label}={figure}" for label in rivals]
            if len(rivals) == 1:
                text = tr("Is “{column}” about syphilis?", column=rivals[0][:80])
                answers.append(f"{rivals[0]}=ignored")
            raise Question("figure", text, answers)
        for figures in wanted:
            if not figures & set(self.read.values()):
                text, usual = {
                    BIRTHS: (tr("Which column has the live births, or the pregnancies?"), "births"),
                    RESULTS: (tr("Which column has the women who tested positive?"), "positive"),
                    TESTS: (tr("Which column has the number of women tested?"), "tested"),
                }[figures]
                likely = {x: own for x, own in self.proposed.items() if own in figures}
                rest = {x: usual for x in self.labels if x not in self.read and x not in likely}
                raise Question("figure", text, [f"{x}={y}" for x, y in (likely | rest).items()])


def doubt_about(label: str, figure: Figure) -> str:
    return tr(
        "“{column}” was not read, as its heading leaves a doubt. If it is “{figure}”, add the "
        "file again and say so.",
        column=label[:80],
        figure=figure_titles()[figure],
    )


def settled(
    labels: Sequence[str], in_percent: Collection[str], said: Said, around: str
) -> Headings:
    """What the user has `said` goes first. `around` is the table's title and its file's name."""
    meanings = {label: meaning(label, label in in_percent) for label in labels}
    read: dict[str, Figure] = {x: figure for x, figure in said.items() if figure != "ignored"}
    proposed: dict[str, Figure] = {}
    doubts: dict[str, Figure] = {}
    named = words.names_syphilis(" ".join([around, *labels]))
    for figure in dict.fromkeys(own.figure for own in meanings.values()):
        if figure is None or figure in said.values():
            continue
        own = [x for x, m in meanings.items() if m.figure == figure and not m.foreign]
        own = [x for x in own if x not in said]
        sure = [x for x in own if meanings[x].sure]
        surer = {"first", "new"} if figure in ("visits", "attendance") else {"syphilis", "expected"}
        if not any("assay" in meanings[x].concepts for x in sure):  # then they may be parts
            sure = [x for x in sure if meanings[x].concepts & surer] or sure
        elsewhere = figure in TESTS and words.names_other_disease(around) and not named
        if len(sure) == 1 and not (elsewhere or _may_be_anothers(sure[0], meanings)):
            read[sure[0]] = figure
        else:
            doubts |= dict.fromkeys(sure, figure)
            proposed |= dict.fromkeys(sure or own, figure)
    has = set(read.values())
    if "tested" in has and "negative" not in said.values():
        read = {label: figure for label, figure in read.items() if figure != "negative"}
    spare = {*(SHARE_OF.get(figure) for figure in has), *(["negative"] if "tested" in has else [])}
    spare |= BIRTHS if has & BIRTHS else set()
    return Headings(
        labels,
        {label: read[label] for label in labels if label in read},
        {x: figure for x, figure in proposed.items() if figure not in spare or x in doubts},
        doubts,
    )


def _may_be_anothers(label: str, meanings: Mapping[str, Meaning]) -> bool:
    """As a bare "Positive" may, unless it follows syphilis's own tests or HIV has its own."""
    own, labels = meanings[label], list(meanings)
    if "syphilis" in own.concepts or own.figure not in _BEFORE:
        return False
    if "new" in own.concepts:  # as HIV's are told from those already known
        return True
    before, step = labels[: labels.index(label)], _BEFORE[own.figure]
    earlier = [x for x in before if meanings[x].figure == step]
    if (
        earlier
        and meanings[earlier[-1]].sure
        and (own.figure != "positive" or earlier[-1] == before[-1])
    ):
        return False
    near = labels if own.figure == "positive" else earlier[-1:]
    rivals = [x for x in near if meanings[x].figure == step and words.names_other_disease(x)]
    settled_ones = {word for x in meanings.values() if x.figure == own.figure for word in x.unknown}
    return any(not settled_ones & set(meanings[x].unknown) for x in rivals)
