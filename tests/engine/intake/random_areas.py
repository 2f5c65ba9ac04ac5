"""Known tables of areas, among twenty other antenatal indicators, imported in random pieces.

`python -m tests.engine.intake.random_areas 2000` tallies that many. The distractors after "||" in
each list are kept out of the reader's vocabulary; a test checks that they still are.
"""

import csv
import io
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

import xlsxwriter

from engine import intake
from engine.data.choices import Question
from engine.data.periods.period import Period
from engine.errors import InputError
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sources import open_source

FIGURES = ("pregnancies", "visits", "tested", "positive", "treated")
LANGUAGES = [
    {
        "labels": "Region,District,Period,Indicator,Value,Total",
        "quarters": "Jan to Mar,Apr to Jun,Jul to Sep,Oct to Dec",
        "pregnancies": "Expected pregnancies|Estimated number of pregnancies",
        "visits": "ANC 1st visit|New ANC clients|105-AN01. First antenatal visits",
        "tested": "Pregnant women tested for syphilis|Syphilis screened|Tested",
        "positive": "Pregnant women who tested positive for syphilis|Syphilis positive|Positive",
        "treated": "Treated for syphilis|Positives treated|Received syphilis treatment",
        "others": "Low birth weight|Tested for HIV|HIV positive|ANC 4th visit|Partners treated"
        "|Treated for severe anaemia|Pregnant women given iron tablets|Tested for haemoglobin"
        "|Stillbirths|Pregnancy tests|Syphilis test kits in stock|Malaria positive treated"
        "||Tested for rubella|Rubella positive|Treated for scabies|First visit before 12 weeks"
        "|Births at home|High-risk pregnancies|Pregnant women counselled|Rhesus negative"
        "|Visits with ultrasound|Screened for depression|Twin births|Syphilis tests ordered",
    },
    {
        "labels": "Région,District,Période,Indicateur,Valeur,Total",
        "quarters": "Janvier - Mars,Avril - Juin,Juillet - Septembre,Octobre - Décembre",
        "pregnancies": "Grossesses attendues|Nombre de grossesses estimées",
        "visits": "CPN1|Femmes enceintes vues en première consultation prénatale",
        "tested": "Femmes enceintes testées syphilis|Dépistées pour la syphilis|Testées",
        "positive": "Femmes enceintes positives syphilis|Tests de syphilis positifs|Positives",
        "treated": "Femmes enceintes positives traitées|Traitées pour la syphilis",
        "others": "Faible poids de naissance|Testées VIH|Positives VIH|CPN4|Partenaires traités"
        "|Traitées pour anémie|Femmes enceintes ayant reçu du fer|Test d'hémoglobine|Mort-nés"
        "|Tests de grossesse|Stock de tests de syphilis|Paludisme traité"
        "||Testées pour la rubéole|Rubéole positive|Traitées pour la gale|CPN1 avant 12 semaines"
        "|Naissances à domicile|Grossesses à risque|Femmes enceintes conseillées|Rhésus négatif"
        "|Consultations avec échographie|Dépistage de la dépression|Naissances gémellaires"
        "|Tests de syphilis commandés",
    },
    {
        "labels": "Departamento,Municipio,Periodo,Indicador,Valor,Total",
        "quarters": "Enero - Marzo,Abril - Junio,Julio - Septiembre,Octubre - Diciembre",
        "pregnancies": "Embarazos esperados|Gestantes estimadas",
        "visits": "Primera consulta prenatal|Gestantes con primer control|Nuevas atendidas",
        "tested": "Gestantes tamizadas para sífilis|Pruebas de sífilis realizadas|Tamizadas",
        "positive": "Gestantes reactivas a sífilis|Pruebas de sífilis positivas|Reactivas",
        "treated": "Gestantes con sífilis tratadas|Tratadas con penicilina",
        "others": "Bajo peso al nacer|Tamizadas para VIH|Reactivas a VIH|Cuarta consulta"
        "|Parejas tratadas|Tratadas por anemia|Gestantes con hierro|Pruebas de hemoglobina"
        "|Mortinatos|Pruebas de embarazo|Stock de pruebas de sífilis|Malaria tratada"
        "||Tamizadas para Chagas|Chagas positivo|Tratadas por sarna|Primer control precoz"
        "|Nacimientos en domicilio|Embarazos de alto riesgo|Gestantes con consejería|Rh negativo"
        "|Consultas con ecografía|Tamizaje de violencia|Nacimientos múltiples"
        "|Pruebas de sífilis solicitadas",
    },
    {
        "labels": "Província,Distrito,Período,Indicador,Valor,Total",
        "quarters": "Janeiro - Março,Abril - Junho,Julho - Setembro,Outubro - Dezembro",
        "pregnancies": "Gravidezes esperadas|Gestantes estimadas",
        "visits": "Primeira consulta pré-natal|1ª CPN",
        "tested": "Grávidas testadas para sífilis|Testes de sífilis realizados|Testadas",
        "positive": "Grávidas positivas para sífilis|Sífilis reagente|Reagentes",
        "treated": "Grávidas tratadas para sífilis|Receberam tratamento para sífilis",
        "others": "Baixo peso ao nascer|Testadas para HIV|HIV positivas|Quarta consulta"
        "|Parceiros tratados|Tratadas para anemia|Grávidas com ferro|Testes de hemoglobina"
        "|Natimortos|Testes de gravidez|Stock de testes de sífilis|Malária tratada"
        "||Testadas para toxoplasmose|Toxoplasmose reagente|Tratadas para sarna"
        "|Primeira consulta até 12 semanas|Nascimentos em casa|Gestantes de alto risco"
        "|Grávidas aconselhadas|Rh negativo|Consultas com ecografia|Testadas para depressão"
        "|Nascimentos gemelares|Testes de sífilis solicitados",
    },
]
NAMES = ["Amber", "Birch", "Cedar", "Dune", "Elm", "Fern", "Gorse", "Heath", "Iris", "Juniper"]


def unknown_distractors():
    return [x for words in LANGUAGES for x in words["others"].split("||")[1].split("|")]


class Case:
    """`truth` has each figure by area, period and name. One table in three lacks a figure."""

    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.words = words = LANGUAGES[seed % 4]
        self.region, self.district, self.period, self.kind, self.value, self.total = words[
            "labels"
        ].split(",")
        lacking = chance.choice(["pregnancies", "visits", "treated", *[None] * 6])
        self.headings = {x: chance.choice(words[x].split("|")) for x in FIGURES if x != lacking}
        self.others = chance.sample(words["others"].replace("||", "|").split("|"), 20)
        names = chance.sample(NAMES, chance.randint(4, 9))
        self.areas = sorted((("North", "South")[k % 2], name) for k, name in enumerate(names))
        self.periods = [Period.of_months(2022, 1 + 3 * k, 3) for k in range(chance.randint(2, 9))]
        self.truth = {}
        for area in self.areas:
            size, level = chance.randint(400, 4000), chance.uniform(0.01, 0.06)
            for period in self.periods:
                visits = round(size * chance.uniform(0.7, 0.9))
                tested = round(visits * chance.uniform(0.6, 0.8))
                positive = round(tested * level * chance.uniform(0.7, 1.3))
                counts = size, visits, tested, positive, round(positive * chance.uniform(0.6, 1))
                for figure, count in zip(FIGURES, counts, strict=True):
                    if figure != lacking:
                        self.truth[area, period, figure] = count

    def pieces(self):
        """Areas and periods that together cover the table. Some overlap."""
        chance, cut = self.chance, self.chance.randint(1, len(self.periods))
        times = [self.periods[: cut + chance.randint(0, 1)], self.periods[cut:]]
        regions = [[x for x in self.areas if x[0] == name] for name in ("North", "South")]
        places = regions if chance.random() < 0.3 else [self.areas]
        found = [(areas, periods) for areas in places for periods in times if periods]
        chance.shuffle(found)
        return found

    def rows(self, areas, periods):
        chance, style = self.chance, self.chance.randrange(3)
        columns = [*self.headings.items(), *((None, name) for name in self.others)]
        if chance.random() < 0.5:
            chance.shuffle(columns)
        sizes = {name: chance.choice([0.01, 0.05, 0.3, 0.8]) for _, name in columns}

        def spelt(period):
            quarter, year = period.start.month // 3, period.year
            named = f"{self.words['quarters'].split(',')[quarter]} {year}"
            return [f"{year}Q{quarter + 1}", f"{year} T{quarter + 1}", named][style]

        def cell(area, period, figure, name):
            other = self.truth[area, period, "tested"] * sizes[name] * chance.uniform(0.7, 1.3)
            return self.truth[area, period, figure] if figure else round(other)

        cells = {(a, p): [cell(a, p, *x) for x in columns] for a in areas for p in periods}
        if chance.random() < 0.4:
            name = chance.choice([(self.total, ""), ("", ""), ("Zembia", "Zembia")])
            sums = {
                (name, p): list(map(sum, zip(*(cells[a, p] for a in areas), strict=True)))
                for p in periods
            }
            cells = sums | cells if chance.random() < 0.5 else cells | sums
        suffix = chance.choice(["", "", " District"])
        cells = {
            ((a[0], a[1] + suffix * (a in areas)), p): values for (a, p), values in cells.items()
        }
        names, labels = [name for _, name in columns], [self.region, self.district]
        layout = chance.choice(["wide", "wide", "long", "across"])
        if layout == "wide":
            body = [[*a, spelt(p), *values] for (a, p), values in cells.items()]
            return [[*labels, self.period, *names], *body]
        if layout == "long":
            body = [
                [*a, spelt(p), name, value]
                for (a, p), values in cells.items()
                for name, value in zip(names, values, strict=True)
            ]
            return [[*labels, self.period, self.kind, self.value], *body]
        body = [
            [*a, name, *(cells[a, p][k] for p in periods)]
            for a in dict.fromkeys(a for a, _ in cells)
            for k, name in enumerate(names)
        ]
        return [[*labels, self.kind, *map(spelt, periods)], *body]

    def write(self, rows, folder, number):
        if self.chance.random() < 0.2:
            with xlsxwriter.Workbook(path := folder / f"export {number}.xlsx") as book:
                sheet = book.add_worksheet()
                for k, row in enumerate(rows):
                    sheet.write_row(k, 0, row)
            return path
        text = io.StringIO()
        csv.writer(text, delimiter=self.chance.choice(",;\t")).writerows(rows)
        (path := folder / f"export {number}.csv").write_bytes(text.getvalue().encode())
        return path


def outcome(seed, folder, project):
    """ "right", "proposed" (right, with a heading to confirm), "asked", "refused" or "wrong"."""
    case, proposed = Case(seed), False
    try:
        for number, piece in enumerate(case.pieces()):
            found = intake.read([case.write(case.rows(*piece), folder, number)], project=project)
            project, proposed = intake.add(project, found), proposed or bool(found.proposed)
    except Question:
        return "asked"
    except InputError:
        return "refused"
    if (ledger := project.section(AntenatalSettings).ledger) is None:
        return "wrong"
    read = {
        ((ledger.areas[a][0], ledger.areas[a][-1].split()[0]), ledger.periods[p], figure): value
        for (a, p, figure), value in ledger.values.stack().dropna().items()
    }
    right = read == case.truth and len(ledger.areas) == len(case.areas)
    return "wrong" if not right else "proposed" if proposed else "right"


def tally(seeds):
    """The seeds with each outcome."""
    found, project = {}, open_source("programme")
    with tempfile.TemporaryDirectory() as folder:
        for seed in seeds:
            found.setdefault(outcome(seed, Path(folder), project), []).append(seed)
    return found


if __name__ == "__main__":
    found = tally(range(*map(int, sys.argv[1:])))
    for result, count in Counter({key: len(x) for key, x in found.items()}).most_common():
        print(result, f"{count:,}", "" if result == "right" else f"(seeds {found[result][:12]})")
