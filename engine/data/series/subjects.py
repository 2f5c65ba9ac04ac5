"""What a series' words say that it measures, with which test, and from which kind of source."""

from collections.abc import Iterable

from engine.data import words
from engine.data.choices import Origin, TestType
from engine.data.indicators import meaning
from engine.data.words import Vocabulary

_congenital = Vocabulary("(?!)", "congenit|胎传|先天")
_pregnancy = Vocabulary(
    r"anc\d?|cpn\d?|enceintes?|embarazadas?|embarazo|gravidas?|gravidez|grossesse|matern\w+",
    "pregnan[ct]|gestant|gesta[ct]ion|antenatal|pre ?natal",
)
_sex_workers = Vocabulary(
    r"fsws?|sex workers?|travailleuses? du sexe|professionnelles? du sexe|trabajadoras? sexuale?s?"
    r"|trabalhadoras? d[oe] sexo|profissiona(l|is) do sexo"
)
_msm = Vocabulary(r"msm|hsh|hsah|harsah|men who have sex|hom\w+ (ayant|qui|que) .*sex\w*.*")
_donors = Vocabulary(r"donors?|donneurs?|donantes?|doador(es)?")
_women = Vocabulary(r"wom[ae]n|females?|f|femmes?|mujer(es)?|mulher(es)?|fem[ei]nin[oa]?", "女")
_men = Vocabulary(r"m[ae]n|males?|m|h|hommes?|hombres?|home[mn]s?|masculin[oa]?", "男")
_STAGES = {
    "primary": Vocabulary(
        r"(?<!non )(primary|primaire|primari[ao])(?! (school|care|health))", "(?<!i)i期"
    ),
    "secondary": Vocabulary(
        r"(?<!non )(secondary|secondaire|secundari[ao])(?! (school|care))", "(?<!i)ii期"
    ),
    "tertiary": Vocabulary(r"tertiary|tertiaire|terciari[ao]", "iii期"),
    "latent": Vocabulary(r"latente?|non primary", "隐性"),
    "early": Vocabulary(r"early|precoce|temprana|recente|reciente"),
    "late": Vocabulary(r"late|tardive|tardia"),
}
_OUTPUTS = {
    "primary": "reported_primary",
    "secondary": "reported_secondary",
    "primary secondary": "reported_primary_secondary",
    "tertiary": "reported_tertiary",
    "latent": "reported_latent",
    "latent early": "reported_early_latent",
    "latent early late": "reported_latent",
    "late": "reported_late",
}
_excluding = Vocabulary(
    r"excl\w*|except\w*|exceto|without|sans|hors|sin|sem|(non|not|nao|no) \w+(?<!ary)"
)
_treponemal = Vocabulary(
    r"tpha|tppa|fta|eia|elisa|rdt|tdr|rapid[eoa]?s?|(?<!non )(?<!no )(?<!nao )trepon\w+"
)
_non_treponemal = Vocabulary(r"rpr|vdrl|trust|(non|no|nao) ?trepon\w+")
_both = Vocabulary(r"^(both|les deux|ambas|ambos)|confirmed|confirmee?s?|confirmad[oa]s?")
_either = Vocabulary(r"or|ou|o|mixed|mixte|mixto|misto")
_people = Vocabulary(r"sex|sexe|sexo|workers?|blood|sang\w*|adult\w*|patients?|participant\w*")
_survey = Vocabulary(r"surveys?|enquetes?|encuestas?|inqueritos?|sentinel\w*|centinela|sentinela")
_routine = Vocabulary(r"routine|rutina|rotina|programme data|program data")
_not_cases = Vocabulary(
    r"deaths?|obitos?|deces|muertes|mortality|coverage|cou?[bv]ertur[ae]", "死亡"
)
_SPECTRUM_TESTS: dict[str, TestType] = {"1": "one", "2": "one", "3": "both"}


def stages_in(text: str) -> list[str]:
    return [stage for stage, names in _STAGES.items() if names(text)]


def names_a_population(text: str) -> bool:
    """Whether it is about people who must not be added to others: mothers, babies, key groups."""
    return any(names(text) for names in (_congenital, _pregnancy, _sex_workers, _msm, _donors))


def names_people(text: str) -> bool:
    return names_a_population(text) or _men(text) or _women(text) or _people(text)


def is_kind_of_case(text: str) -> bool:
    """A stage, or congenital syphilis: what a total of syphilis is made of."""
    return bool(stages_in(text)) or _congenital(text) or words.says_unknown(text)


def are_stages(labels: Iterable[str]) -> bool:
    """Whether these are different stages of acquired syphilis, and nothing else."""
    named = [label for label in labels if label and not words.is_total(label)]
    named = [label for label in named if not words.says_unknown(label)]
    stages = [frozenset(stages_in(label)) for label in named]
    other = (words.names_rate, words.names_percent, words.names_other_figure, names_a_population)
    nested = any(a <= b for j, a in enumerate(stages) for k, b in enumerate(stages) if j != k)
    return len(stages) > 1 and not (nested or any(test(x) for test in other for x in named))


def are_sexes(labels: Iterable[str]) -> bool:
    named = [label for label in labels if _men(label) or _women(label)]
    return 0 < len(named) <= 3 and all(map(words.says_group, named))


def is_about_something_else(text: str) -> bool:
    """Another disease, or a figure that is not of cases: deaths, visits, tests or treatment."""
    if words.names_other_disease(text) or words.names_treated(text) or _not_cases(text):
        return True
    own = meaning(text)
    if own.sure in ("visits", "births", "negative"):
        return True
    if own.foreign and own.figure == "pregnancies" and not _congenital(text):
        return True
    if words.names_positive(text) or words.names_share(text):
        return words.says_negation(text) and not words.names_share(text)
    return words.names_tested(text) or (
        words.names_other_figure(text) and not words.names_syphilis(text)
    )


def output_named(text: str, *, prevalence: bool) -> str | None:
    """The programme model's output that these words describe; None if they describe none."""
    if _excluding(text) and not prevalence:
        return None
    women, men = _women(text) or _pregnancy(text), _men(text)
    sex = "" if women == men else "_women" if women else "_men"
    if prevalence:
        if _sex_workers(text) or _msm(text):
            return "prevalence_MSM" if _msm(text) else "prevalence_FSW"
        return f"prevalence{sex}" if women or men or _donors(text) else None
    if _congenital(text):
        return None if _pregnancy(text) or stages_in(text) else "congenital_cases"
    if _sex_workers(text) or _msm(text) or _donors(text):
        return None
    if not (stages := " ".join(stages_in(text))):
        return f"reported{sex or '_cases'}"
    return (
        _OUTPUTS.get(stages)
        if not sex
        else f"{_OUTPUTS[stages]}{sex}"
        if stages == "primary secondary"
        else None
    )


def test_type_named(text: str, heading: str = "") -> TestType | None:
    """`heading` is that of the column, whose codes may be Spectrum-STI's."""
    if words.folded(heading).replace(" ", "") == "dxcode":
        return _SPECTRUM_TESTS.get(text.partition(".")[0].partition(",")[0], "unknown")
    found = _treponemal(text) + _non_treponemal(text)
    if found == 2:
        return "unknown" if _either(text) else "both"
    if heading and _both(text):
        return "both"
    if found or (heading and words.folded(text) in ("one", "single")):
        return "one"
    return "unknown" if heading and (words.says_unknown(text) or _either(text)) else None


def origin_named(text: str) -> Origin | None:
    if _donors(text):
        return "blood_donors"
    if _routine(text):
        return "routine"
    return "survey" if _survey(text) or _sex_workers(text) or _msm(text) else None
