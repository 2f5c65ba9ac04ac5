"""Which antenatal figure a heading names, in English, French, Spanish or Portuguese.

A heading counts only if all of it is understood. "Low birth weight" has the word for births, and
two more: those make it at best a proposal for the user to confirm.
"""

import functools
import re
from typing import NamedTuple, get_args

from engine.data import words
from engine.data.choices import Count, Figure, Share
from engine.data.words import Vocabulary
from engine.language import tr

COUNTS: tuple[Count, ...] = get_args(Count)
SHARES: tuple[Share, ...] = get_args(Share)
FIGURES: tuple[Figure, ...] = (*COUNTS, *SHARES)
SHARE_OF: dict[Figure, Figure] = {
    "visits": "attendance",
    "tested": "testing",
    "positive": "positivity",
    "treated": "treatment",
}

# Subjects that an antenatal report has beside syphilis. These are not even proposed.
_another_subject = Vocabulary(
    r"partners?|partenaires?|conjoints?|parejas?|parceir[oa]s?|males?|men|hommes|hombres|homens"
    r"|deaths?|deces|muertes|obitos|stocks?|kits?|still ?births?|morts? nes?|mortinatos|natimortos"
    r"|un(treated|tested)|infants?|bab(y|ies)|child\w*|enfants?|ninos|criancas|(anc|cpn|apn) ?[2-8]"
    r"|[2-8](nd|rd|th|e|eme|a|ta)|[2-8] \+|second|third|four(th)?|quatrieme|[cq]uarta|re ?visits?"
    r"|repeat|weight|poids|peso|iron|fer|hierro|ferro|foli\w+|hb|urin\w+|orina|tetan\w+|tt ?\d?"
    r"|vat|ipt\w*|tpi|nets?|mii|milda|mosquit\w+|mousti\w+|deworm\w*|diabet\w+|glucos\w+|glyc\w+"
    r"|gli?[cu]c?emia|pressure|hypertens\w+|hipertens\w+|ca?esare\w+|cesari\w+|pre ?term"
    r"|prematur\w+|abort\w+|avortements?|post ?(natal\w*|partum)|adolescent\w*|cancer|covid"
    r"|arvs?|art|pregnancy tests?|tests? de grossesse|pruebas? de embarazo|testes? de gravidez",
    "congenit|ha?emoglob|ana?emi",
)
_PENICILLIN = r"(?:(?:benzat\w+|bpg|b?penicil\w+|benzylpenicil\w+|g) ?)+"
# Each is taken out of the heading in turn, so a phrase comes before its words.
_CONCEPTS = {
    "negative": Vocabulary(r"(non|not|no|nao) ?(reac?ti[vf]\w*|reagentes?)|(sero)?negati[vf]\w*"),
    "treated": Vocabulary(
        r"((adequately|correctly|(started|initiated|put)( on)?|mises sous|iniciaron|iniciaram) )?"
        r"(treated|treatment|traitee?s?|traitements?|tratad[oa]s?"
        r"|trata\w+ent[oa]s?)( (adequat\w+|ade[cq]uad\w+|correct\w+))?"
        rf"( (with|par|a la|con|com) {_PENICILLIN})?"
        rf"|(received|receiving|given|recu|recibieron|receberam) {_PENICILLIN}"
    ),
    "positivity": Vocabulary(r"(s[eo]ro)?(positivit[ye]|positividade?|prevalenc(e|ia))"),
    "positive": words.names_positive,
    "tested": Vocabulary(rf"{words.names_tested.source}|testing|prueba|teste|depistage|cribad\w+"),
    "cumulative": Vocabulary(r"cum|ytd|(year )?to date|running total|a?cumul\w*"),
    "annual": Vocabulary(
        r"annual|yearly|annuel(le)?s?|anua(l|les|is)|(per|for the) year|par an|(por|al) ano"
    ),
    "expected": Vocabulary(
        r"expected|estimated|projected|target(ed)?|attendue?s|estimee?s|cible|esperad[oa]s"
        r"|estimad[oa]s|previst[oa]s|meta"
    ),
    "booking": Vocabulary(r"(anc|cpn|apn) ?(1|i)|booked|bookings?|registrants?"),
    "first": Vocabulary(
        r"first|1|1st|1ere?|1re|1ra|1a|premieres?|primer[ao]?s?|primeiras?|at least (one|once)"
        r"|au moins une"
    ),
    "new": Vocabulary(r"new(ly)?|nouvel(le)?s?|nouveaux(?! nes)|nuev[oa]s|nov[oa]s"),
    "visit": Vocabulary(
        r"visits?|visites?|visitas?|consultas?|consultations?|attend\w+|atendid[oa]s|atenci\w+"
        r"|control(es|adas)?|client(e?s)?|contacts?|inscri(te|ta)s|registered|vues"
    ),
    "care": Vocabulary(r"anc|cpn|apn|pre ?nata\w+|ante ?natal"),
    "pregnancy": Vocabulary(
        r"pregnanc(y|ies)|pregnant|grossesses?|enceintes?|embarazos?|embarazadas?|gestantes?"
        r"|gravidez(es)?|gravidas?|gestacoes|gestaciones|pw|fe"
    ),
    "births": Vocabulary(
        r"(live ?)?births?|nascidos( vivos)?|nacidos( vivos)?|naissances( vivantes)?|nados vivos"
        r"|nacimientos( vivos)?|nascimentos|newborns?(total)?"
    ),
    "deliveries": Vocabulary(r"deliveries|partos|accouchements"),
    "share": Vocabulary(
        r"coverage|couverture|cobertura|rate|taux|tasa|taxa|share|propor[tc]\w+|pct|pc|per ?cent\w*"
        r"|pourcentage|porcenta\w+|percentual",
        "%",
    ),
    "syphilis": Vocabulary(r"syph\w*|sifili\w*|lues"),
    "assay": Vocabulary(r"rpr|vdrl|tpha|tppa|trepon\w+|rapid[eoa]?s?|rdt|tdr|confirm\w+"),
    "all": Vocabulary(r"totale?s?|all"),
}
_filler = Vocabulary(
    r"number|numbers|no|n|nb|nbre|num|nombre|numero|counts?|values?|valeurs?|valor(es)?"
    r"|data|donnees|datos|dados|indicat(or|eur)s?|indicador(es)?|wom[ae]n|mothers?"
    r"|femmes?|meres?|mujer(es)?|madres?|mulher(es)?|maes|people|persons?|personnes|personas|pessoas"
    r"|maternal|cases?|cas|casos?|results?|resultats?|resultados?|serolog\w+"
    r"|done|performed|found|realis\w+|realizad\w+|effectue\w*|reported|routine|care|soins"
    r"|clinics?|services?|e?p?mtct|ptme|ptv|moh|hmis|dhis2?|of|for|the|a|an|at|in|on|to|with|who"
    r"|were|was|are|had|have|their|during|among|and|de|des|du|d|l|la|le|les|au"
    r"|aux|en|pour|avec|ayant|qui|ont|ete|une?|lors|pendant|parmi|et|del|el|las|los|para|con|que"
    r"|por|durante|y|da|do|das|dos|na|nas|em|com|o|as|os|e|sample|size|display|numeric"
)
# As in "105-AN05. ", "MOH 711 " and "1.6.2 ", but not "1st" or "ANC4".
_FORM_CODE = re.compile(r"^(?:[A-Z]{2,5}[ _-]?\d{3}\w*|\d+[.-][\w.-]*|\d{3}\w*)[.:)]?[ _-]+")
_received = re.compile(
    r"(?i)\b(received|receiving|given|re[çc]u|recibieron|receberam)(?= (\w+ )?tr)"
)


class Meaning(NamedTuple):
    """`figure` is the one that a heading's words point to, and `unknown` the words left over.

    `concepts` are all that it names, such as "syphilis", "first" and "cumulative". A heading that
    is `foreign` is known to be about something else, at the step of care `figure`.
    """

    figure: Figure | None
    unknown: tuple[str, ...]
    concepts: frozenset[str]
    foreign: bool

    @property
    def sure(self) -> Figure | None:
        return None if self.unknown or self.foreign else self.figure


@functools.lru_cache(maxsize=20_000)
def meaning(label: str, in_percent: bool = False) -> Meaning:
    """The latest step of care that it names, as "Positives treated" is about treatment."""
    rest, found = _received.sub("", _FORM_CODE.sub("", label[:300])), set[str]()
    for concept, names in _CONCEPTS.items():
        if names(rest):
            found.add(concept)
            rest = names.removed_from(rest)
    found |= {"first", "visit"} if "booking" in found else set()
    unknown = _filler.removed_from(rest).split()
    figure, doubt = _figure(found)
    if figure and (in_percent or "share" in found) and figure not in SHARES:
        figure = SHARE_OF.get(figure)
    other = words.names_other_disease(label) and "syphilis" not in found
    negated = words.says_negation(label) and "negative" not in found
    foreign = other or negated or _another_subject(label)
    return Meaning(figure, tuple(unknown or [label] * doubt), frozenset(found), foreign)


def _figure(found: set[str]) -> tuple[Figure | None, bool]:
    """And whether these words, though each is known, could as well mean something else."""
    born = bool(found & {"births", "deliveries"})
    steps: tuple[Figure, ...] = ("treated", "negative", "positivity", "positive", "tested")
    if step := next((step for step in steps if step in found), None):
        return step, born or "expected" in found or {"negative", "positive"} <= found
    if "syphilis" in found:  # "Pregnant women with syphilis"
        return ("positive" if found & {"pregnancy", "care"} else None), True
    if born:  # deliveries are those in facilities, unless they are expected
        counted = "births" not in found and "expected" not in found
        return "births", counted or bool(found & {"first", "visit", "care"})
    if "expected" in found and found & {"pregnancy", "care", "first"}:
        return "pregnancies", "pregnancy" not in found
    if found & {"visit", "care"}:
        return "visits", "all" in found and not found & {"first", "new"}
    if "pregnancy" in found:
        return "pregnancies", "first" in found
    return None, False


def figure_titles() -> dict[Figure, str]:
    return {
        "pregnancies": tr("Pregnancies"),
        "births": tr("Live births"),
        "visits": tr("First visits"),
        "tested": tr("Tested"),
        "positive": tr("Positive"),
        "negative": tr("Negative"),
        "treated": tr("Treated"),
        "attendance": tr("Attending (%)"),
        "testing": tr("Tested (%)"),
        "positivity": tr("Positive (%)"),
        "treatment": tr("Treated (%)"),
    }
