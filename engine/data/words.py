"""The words by which columns and rows say what they hold, and how names are compared."""

import functools
import re
import unicodedata
from collections.abc import Iterable

from engine.language import quote, tr

_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f\xad\u200b\ufeff]")
_IDEOGRAPH_GAP = re.compile(r"(?<=[\u3040-\u9fff]) (?=[\u3040-\u9fff])")
_ACCENTS = re.compile(r"[\u0300-\u036f]")


def tidy(text: str) -> str:
    """`text` on one line, without padding or invisible characters."""
    if not (text.isascii() and text.isprintable()):
        text = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())
        return _IDEOGRAPH_GAP.sub("", text)
    return " ".join(text.split())


def plain(text: str) -> str:
    """In lower case, without accents or full-width forms."""
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).casefold()


@functools.lru_cache(maxsize=50_000)
def folded(text: str) -> str:
    """Only the words of `text`, so that names compare equal however they were typed."""
    words = re.findall(r"[^\W_]+|[%<>+]", plain(text))
    return _IDEOGRAPH_GAP.sub("", " ".join(words))


def quoted(names: Iterable[str], most: int = 4) -> str:
    """The first few of `names`, for a message."""
    listed = list(names)
    shown = ", ".join(quote(name[:80]) for name in listed[:most])
    return (
        tr("{shown} and {count:,} more", shown=shown, count=len(listed) - most)
        if len(listed) > most
        else shown
    )


class Vocabulary:
    """Finds whole words in a name. `anywhere` is for stems, and for scripts without spaces."""

    def __init__(self, words: str, anywhere: str = "(?!)") -> None:
        self.source = rf"(?<!\w)(?:{words})(?!\w)|{anywhere}"

    @functools.cached_property
    def _pattern(self) -> re.Pattern[str]:
        return re.compile(self.source)

    def __call__(self, name: str) -> bool:
        return bool(self._pattern.search(_spaced(name)))

    def removed_from(self, name: str) -> str:
        return " ".join(self._pattern.sub(" ", _spaced(name)).split())


@functools.lru_cache(maxsize=50_000)
def _spaced(name: str) -> str:
    return folded(re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]+$)", " ", name))


is_total = Vocabulary(
    r"^(grand |sub ?|sous )?(totals?|totaux|totale?s|totais)|totals?$"
    r"|^(all|both|todos|todas|ambos|tous|toutes|ensemble|overall)"
    r"|^(national|nacional|nationwide|sum|soma|suma|somme)$",
    "^(総数|全国|合计|合計|总计|総計|总数)$",
)

# Time
names_time = Vocabulary(
    r"dates?|fecha|data|time|(year|month|week|quarter|day)s?|yr|annee|ano|anio|mois|mes|semaine"
    r"|semana|trimestre|semestre|semester|jour|dia|dt|^(start|end|from|to|pe)$",
    "period|[年月週周]|日期",
)
names_date = Vocabulary(
    r"date|fecha|dt|^data( d.*)?$|^(month|mois|mes|time|day|start|end)$", "period|日期"
)
names_month = Vocabulary(r"months?|mois|mes", "月")
names_quarter = Vocabulary(r"quarters?|qtr|trimestre|trim", "季")
names_half = Vocabulary(r"semester|semestre|half")
names_week = Vocabulary(r"(epi|iso)?weeks?|wk|semaine|semana|^se( \w+)?$", "[週周]")
names_sunday_week = Vocabulary(r"mmwr|epi ?week|^se( \w+)?$", "semana epi")
names_start = Vocabulary(r"start|starting|begin|from|debut|inicio|desde|first day", "^startdate")
names_end = Vocabulary(r"end|ending|ended|to|until|fin|fim|hasta|ate|last day", "^enddate")
names_life_time = Vocabulary(
    r"age|aged|idade|edad|birth|born|dob|naissance|nacimiento|nascimento|nasc|grossesse|embarazo"
    r"|gravidez|pregnancy|lmp",
    "gesta[ct]",
)
says_partial = Vocabulary(r"partial|partiel(le)?|parcia(l|is)|incomplete?[oa]?|ytd|to date|so far")
says_until = Vocabulary(r"through|until|to|as of|ate|hasta|jusqu|(jan|ene)\w* [a-z]+")
says_provisional = Vocabulary(r"provisional|provisoire|provisorio|prelimin\w+")

# Columns that tell rows apart
_PLACES = [
    "country|countries|pays|pais|nation|iso[23]",
    r"regi(on|ao|oes)\w*|provinc\w+|states?|estados?|etat|uf|departa?e?ments?|departamentos?|zon[ea]"
    "|prefectur[ea]|governorate|oblast|division|entidad|unidade da federacao|territory|wilaya",
    r"distri[ct]\w+|count(y|ies)|sub ?county|municip\w+|commune|comuna|canton|woreda|lga|upazila"
    "|parish|parroquia|city|town|ciudad|cidade|ville|village|ward|block|kebele|cercle|palika|taluk",
    r"facilit(y|ies)|sites?|sitio|clinics?|clini[cq]\w+|hospita\w+|hopital"
    "|health (centre|center|post)"
    r"|cent(re|ro) de sa\w+|etablissement|establecimiento|estabelecimento|unidade?|fosa|dispensary"
    "|formation sanitaire|hc",
]
place_levels = [Vocabulary(words) for words in _PLACES]
names_country = place_levels[0]


def level_named(heading: str) -> int | None:
    """From 0 for countries to 3 for facilities."""
    return next((k for k, names in enumerate(place_levels) if names(heading)), None)


names_place = Vocabulary(
    "|".join(_PLACES) + r"|places?|area|geogra\w+|geo|locat\w+|local\w*|lieu|lugar|jurisdiction|ou"
    r"|org ?unit\w*|organi[sz]ation ?unit\w*|unite d organisation|admin ?\d|adm ?\d|residenc\w+"
    "|fips|ibge|ubigeo",
    "地区|都道府県|省|市",
)
names_sex = Vocabulary(r"sexe?|sexo|gender|genre|genero", "性别|性別")
names_age = Vocabulary(r"ages?|idade|edad|faixa|etari[ao]", "年龄|年齢")
names_group = Vocabulary(
    r"race|raca|raza|cor|ethni\w+|etnia|education|escolaridade?|ownership|sector|urban|rural"
    r"|milieu|category ?option\w*|attribute ?option\w*|coc"
)
names_coded_label = Vocabulary(
    r"^(cs |tp )?(age|idade|edad|sexe?|sexo|gender|region|province|state|district|county|facility"
    r"|site|uf|stage)$"
)
says_group = Vocabulary(
    r"^(males?|females?|m|f|h|men|women|hommes?|femmes?|hombres?|mujer(es)?|home[mn]s?|mulher(es)?"
    r"|masc\w*|fem\w*|young(er)?|older|urban[oa]?|urbain|rural|public[oa]?|priv\w+)( [a-d])?$"
    r"|^(\w+ )?[<>]? ?\d\d?( (a |to )?\d\d| \+)?( ?(y|yrs|years|ans|anos))?$"
)
says_unknown = Vocabulary(
    r"^(unknown|unspecified|not stated|other|missing|ignorad[oa]|ign|inconnue?|desconocid[oa]"
    r"|em branco|outros?|otros?|autres?)( \w+)?$"
)
names_indicator = Vocabulary(
    r"indicators?|indicateur|indicador|diseases?|maladie|enfermedad|doenca|agravo|condition|item"
    r"|data ?element\w*|data ?name|dx|^data$|measure|metric|variable|unit$(?<!\w unit)|gho"
    r"|results?|resultat|resultado|diagnos\w+|classifica\w+|clasificacion|event[oe]?|data type"
    r"|donnees|datos|dados"
)
names_test_type = Vocabulary(
    r"dx code|test type|type of test|assay|^(test|teste|prueba)$|test used|diagnostic test"
    r"|type de test|tipo de (teste?|prueba)"
)

# Columns that are not read
names_remark = Vocabulary(
    r"comments?|commentaires?|comentarios?|notes?|notas?|footnotes?|remarks?|observac\w+"
    r"|observations?|remarques?"
    r"|last ?updated|created|stored ?by|follow ?up|deleted|url|doi"
    r"|^(authors?|study|reference|citation)$"
)
names_status = Vocabulary(r"status|statut|flag|completeness")
names_code = Vocabulary(
    r"u?id|codes?|cod|codigo|fips|ibge|ubigeo|iso\d?|orgunit|dataelement",
    r"(unit|period|data)id$|code$|combo$",
)
names_coordinate = Vocabulary(r"^(lon|long|lng|lat|longitude?|latitude?|altitude?|x|y)$")
names_working = Vocabulary(
    r"^(factor|multiplier|divisor|facteur|fator|multiplicador)$|^weight for", "adjuste?d? ?factor"
)
_PERSON = (
    "record|patient|client|case|cas|caso|serial|registration|register|notification|notificacao"
    "|notific|file|dossier|paciente|registro|ficha|folio|prontuario|historia|expediente|ordre|orden"
)
names_identifier = Vocabulary(
    rf"^({_PERSON})( (id|no|nr|n|num|number|code))?$(?<!^cas)(?<!^caso)(?<!^case)"
    rf"|^(id|no|nr|n|nu|num|numero|code|codigo)( d[eoau])?( la)? ({_PERSON})$(?<! cas)"
    r"|^(id|no|nr|s n|sn|sl no|s no|mrn|nin|cpf|cns|dni|cedula)$|^id d[eou] "
    r"|(tele)?phone|telefon[eo]"
    r"|surname|(first|last|full|patient|client) ?name|prenom|apellidos?"
    r"|(nom|nombre|nome) d\w+ pa\w+"
    r"|address|adresse|direccion|endereco|national id"
)

# What numbers are
names_count = Vocabulary(
    r"cases?|cas|casos?|counts?|number|nombre|numero|notifications?|notificac\w+|frequencia"
    r"|deaths?|population|numerator|denominator",
    "发病数|報告|病例|死亡数",
)
names_value = Vocabulary(r"cases|cas|casos|count|value|valeur|valor")
names_rate = Vocabulary(
    r"rates?|taux|tasa|taxa|incidence|incidencia|mortality", r"率|\b(per|pour|por|cada) 1"
)
names_share = Vocabulary(r"proportion|positivity|positivite|positividade?", "prevalenc")
names_percent = Vocabulary(r"pct|pourcentage|porcentaje|porcentagem", r"%|\bperc")
names_cumulative = Vocabulary(r"cum|ytd|to date|running total", "cumul|累[積积計计]")
says_annualised = Vocabulary("(?!)", "ann?uali[sz]")
names_tested = Vocabulary(
    r"tested|tests?|testes|sample ?size|samples|screened|examined|denominator|testee?s|testad[oa]s"
    r"|tamizad[oa]s|tamizajes?|depistee?s|depistages?|examinad[oa]s|examinee?s|pruebas|exames"
    r"|rastread[oa]s|triad[oa]s|analizad[oa]s|muestras?|amostras?|echantillons?|testead[oa]s"
    r"|evaluad[oa]s|(?<!routine )(?<!donor )screening|testagem|testagens"
)
names_positive = Vocabulary(
    r"(sero)?positives?|(sero)?positifs?|(s[eo]ro)?positiv[oa]s?|pos|(sero ?)?reactives?|reactifs?"
    r"|reactiv[oa]s?|reagentes?|reativ[oa]s?"
)
says_negation = Vocabulary(
    r"not|non|nao|no (reactiv|tamiz|testad)\w+|negati[vf]\w*|excl\w*|except\w*|without|sans|sin|sem"
    r"|hors"
)
names_treated = Vocabulary(r"treated|treatment|traitee?s?|traitement|tratad[oa]s|trata\w+ento")
names_other_figure = Vocabulary(
    r"deaths?|obitos?|deces|muertes|mortality|population|populacao|poblacion|average|mean|median"
    r"|moyenne|^(media|promedio)$|pregnancies|births?|nascidos|nacidos|naissances|deliveries|visits?"
    r"|visites?|visitas?|consultas?|consultations?|booked|attend\w+|atendid[oa]s|doses?|anc ?\d"
    r"|cpn ?\d|coverage|couverture|cobertura|partners?|^(low|high|lower|upper)$",
    "死亡",
)

# Whom and what they are about
names_syphilis = Vocabulary("lues|rpr|vdrl|tpha", "syphili|sifili|梅毒")
names_other_disease = Vocabulary(
    r"hiv|vih|aids|sida|hbv|hcv|hbsag|malaria|paludisme|tb|measles|herpes|chancroid|dengue",
    "hepatit|gonor|chlamyd|clamid|tubercul|trichomon",
)
names_births = Vocabulary(r"births?|nascidos|nacidos|naissances", "congenit|胎传")


def names_a_figure(name: str) -> bool:
    """Whether `name` says what is counted, as no place, sex or age does."""
    return any(
        test(name)
        for test in (
            names_value,
            names_rate,
            names_share,
            names_percent,
            names_cumulative,
            names_tested,
            names_positive,
            names_treated,
            names_other_figure,
            names_syphilis,
            names_other_disease,
            names_births,
        )
    )
