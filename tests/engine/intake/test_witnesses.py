"""What a table of areas is read as, where its words and its numbers could mislead."""

import io
import re
import zipfile

import pytest
import xlsxwriter

from engine import intake
from engine.data.choices import Choices, Question
from engine.data.files.tables import read_tables
from engine.data.indicators import meaning
from engine.data.periods.spellings import parse_period
from engine.data.series.proposing.laying_out import Layouts
from engine.data.series.whole_file import read_all, read_one
from engine.monitor import Monitor

ROWS = ["Oak,2023,5100,4100,83", "Ash,2023,2900,2300,21", "Yew,2023,2200,1400,47"]


def table(headings, extra=None):
    rows = ROWS if extra is None else (f"{x},{y}" for x, y in zip(ROWS, extra, strict=True))
    return "\n".join([f"District,Year,{headings}", *rows]) + "\n"


def layouts(content):
    content = content.encode() if isinstance(content, str) else content
    return Layouts(read_tables(content, "file", Monitor())[0])


def series(content, **choices):
    rows = read_one(layouts(content), Choices(**choices), Monitor()).rows
    return [(str(x.start), x.value, x.sample_size) for x in rows]


@pytest.mark.parametrize(
    "heading",
    [
        "Births under 2500 g",
        "Low birth weight",
        "Treated for worms",
        "Women given folic acid",
        "Pregnancy test positive",
        "Syphilis tests received",
        "Deliveries",
        "Total ANC visits",
        "Births to positive women",
        "Pregnant women with syphilis",
        "First pregnancy",
    ],
)
def test_a_heading_counts_only_if_all_of_it_is_understood(heading):
    assert meaning(heading).sure is None


def test_a_doubtful_column_waits_to_be_confirmed_and_is_then_remembered(analyst):
    text = table("First visits,Tested,Positive,Treated the same day", [60, 15, 40])
    found = analyst.read(text)
    assert found.proposed == {"Treated the same day": "treated"}
    assert "treated" not in found.records[0].figures
    analyst.add(text, figures=[("same day", "treated")]).add(text.replace("2023", "2024"))
    assert analyst.total("treated") == 230


def test_another_diseases_positives_are_not_divided_by_syphilis_tests(analyst):
    with pytest.raises(Question, match="Is “Positive” about syphilis"):
        analyst.read(table("Syphilis screened,HIV tested,Positive"))
    with pytest.raises(Question, match="Is “New positive” about syphilis"):
        analyst.read(table("Syphilis screened,Known positive,New positive"))
    text = table("First visits,Tested for ferritin,Positive for syphilis")
    with pytest.raises(Question, match="number of women tested"):
        analyst.read(text)
    assert series(text, value=["Positive"]) == [("2023-01-01", 151, None)]


def test_those_tested_may_be_the_positives_and_the_negatives(analyst):
    text = table("First visits,RPR non-reactive,RPR reactive")
    assert analyst.add(text).total("tested") == 7951
    truth = [("2023-01-01", pytest.approx(100 * 151 / 7951), 7951)]
    assert series(text) == series(text, tested=["RPR non-reactive"]) == truth


@pytest.mark.parametrize(
    ("text", "suggested"),
    [
        (table("anc_attendees,anc_screened,anc_reactive"), ["anc_reactive"]),
        (table("Women counselled,Women tested,Women positive"), ["Women positive"]),
        ("year,pct_on_time\n2020,4.5\n2021,6.1\n", []),
        (
            "Year,Tested,Positive,Positivity rate (%),Remarques\n2020,900,18,2,\n"
            "2021,500,5,1,No tests in May\n2022,800,24,3,\n",
            ["Positive"],
        ),
    ],
)
def test_only_what_is_understood_is_suggested(text, suggested):
    found = read_all(layouts(text), Choices(), Monitor())
    assert [each.reading.name for each in found.suggested] == suggested


@pytest.mark.parametrize(
    ("headings", "extra", "label"),
    [
        ("First visits,Tested,Positive,Treated", [3000, 2000, 900], "Treated"),
        ("First visits,Tested,Positive,Live births", [400, 250, 140], "Live births"),
    ],
)
def test_figures_out_of_order_are_asked_about(analyst, headings, extra, label):
    with pytest.raises(Question, match="hard to believe") as asked:
        analyst.read(table(headings, extra))
    assert f"{label}=ignored" in asked.value.answers
    assert label not in analyst.read(table(headings, extra), figures=[(label, "ignored")]).columns
    assert (
        label
        in analyst.read(table(headings, extra), figures=[(label, meaning(label).sure)]).columns
    )


FOUR = [*ROWS, "Elm,2023,1700,1150,13"]
HEAD = "Area,Year,First visits,Tested,Positive"


@pytest.mark.parametrize(
    "rows",
    [
        [HEAD, "Ruritania,2023,12150,9200,169", *FOUR],
        [HEAD, *FOUR, "Ruritania,2023,11900,8950,164"],
        [
            HEAD,
            "Ruritania,2023,11900,8950,164",
            "East,2023,8000,6400,104",
            *FOUR[:2],
            "West,2023,3900,2550,60",
            *FOUR[2:],
        ],
        [HEAD, "East,2023,10200,7800,151", *ROWS, "West,2023,1700,1150,13", FOUR[3]],
        [
            f"Region,{HEAD}",
            *(f"{region},{row}" for region, row in zip("EEWW", FOUR, strict=True)),
            "E,,2023,8000,6400,104",
            "W,,2023,3900,2550,60",
            ",,2023,11900,8950,164",
        ],
        [
            HEAD,
            *sorted(
                [
                    "Ruritania,2023,11900,8950,164",
                    "East Region,2023,7300,5500,130",
                    "West Region,2023,4600,3450,34",
                    *FOUR,
                ]
            ),
        ],
    ],
    ids=["nearly", "exactly", "levels", "only child", "blank names", "sorted by name"],
)
def test_totals_are_not_added_to_their_parts(analyst, rows):
    text = "\n".join(rows)
    assert sorted(analyst.add(text).figures("positive").values()) == [13, 21, 47, 83]
    assert series(text) == [("2023-01-01", pytest.approx(100 * 164 / 8950), 8950)]


def test_a_guess_at_a_total_can_be_overruled(analyst):
    text = "\n".join([HEAD, "Capital,2023,12150,9200,169", *FOUR])
    assert analyst.add(text, totals=[]).total("positive") == 333
    assert series(text, totals=["Oak"])[0][2] == 9200 + 8950 - 4100


def test_a_total_of_small_counts_is_known_over_several_years():
    text = "State,2020,2021,2022\nRuritania,2,4,3\nA,1,2,0\nB,0,1,2\nC,1,1,1\n"
    assert [value for _, value, _ in series(text)] == [2, 4, 3]


def quarters(headings, line):
    rows = (line(a, size, q) for a, size in (("Oak", 1000), ("Ash", 370)) for q in (1, 2, 3, 4))
    return "\n".join([f"District,Period,{headings}", *rows])


@pytest.mark.parametrize("heading", ["Annual expected pregnancies", "Expected pregnancies"])
def test_a_yearly_figure_on_each_row_counts_once(analyst, heading):
    def line(area, size, q):
        return f"{area},2023Q{q},{5 * size},{size + 9 * q},{size - 7 * q},{q + 9}"

    text = quarters(f"{heading},First visits,Tested,Positive", line)
    assert analyst.add(text).total("pregnancies") == 6850
    assert analyst.add(text, annualised="no").total("pregnancies") == 4 * 6850
    with pytest.raises(Question, match="for a whole year"):
        intake.read(
            [
                _written(
                    analyst, text.replace("First visits", "Other").replace(heading, "Pregnancies")
                )
            ]
        )


def _written(analyst, text):
    (path := analyst.folder / "alone.csv").write_text(text)
    return path


def test_running_sums_are_undone_by_their_heading_or_on_the_users_word(analyst):
    def line(area, size, q):
        return f"{area},2023Q{q},{q * size + q * q},{q * size // 50}"

    text = quarters("Tested (YTD),Positive (YTD)", line)
    assert (analyst.add(text).total("tested"), analyst.total("positive")) == (5512, 109)
    assert series(text, yearly=True) == [("2023-01-01", pytest.approx(100 * 109 / 5512), 5512)]
    plain = text.replace(" (YTD)", "")
    with pytest.raises(Question, match="running total"):
        analyst.read(plain)
    with pytest.raises(Question, match="running total"):
        series(plain)
    assert analyst.read(plain, cumulative="yes").to_frame()["value"].sum() == 5512 + 109


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        ("Oct to Dec 21", "2021-10-01", "2021-12-31"),
        ("October - March 2020", "2019-10-01", "2020-03-31"),
        ("Dec to Feb 2021", "2020-12-01", "2021-02-28"),
        ("Week 10 - 2021-03-08 - 2021-03-14", "2021-03-08", "2021-03-14"),
    ],
)
def test_periods_as_dhis2_names_them(text, start, end):
    assert tuple(map(str, parse_period(text))) == (start, end)


@pytest.mark.parametrize(
    ("labels", "start"),
    [
        (("Ham to Mes 2014", "Tik to Tah 2014"), "2021-07-08"),
        (("Mangh 2078", "Falgun 2078"), "2022-01-15"),
        (("माघ २०७८", "फागुन २०७८"), "2022-01-15"),
    ],
)
def test_other_calendars_in_short_or_in_their_own_script(labels, start):
    rows = series("Period,Cases\n{},40\n{},44\n".format(*labels))
    assert (len(rows), rows[0][0]) == (2, start)


def test_a_period_column_and_a_year_overrule_a_column_of_dates():
    text = "Seen on,Month,Cases\n,January,6\n2021-02-11,February,2\n,March,5\n"
    found = series(text, period_column="Month", period="2021")
    assert [value for _, value, _ in found] == [6, 2, 5]


def workbook(sheets, percent=False):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet, shape = book.add_worksheet(name), book.add_format({"num_format": "0.0%"})
            for k, row in enumerate(rows):
                sheet.write_row(k, 0, row[:1])
                sheet.write_row(k, 1, row[1:], shape if percent else None)
    return content.getvalue()


def test_a_note_beside_the_headings_does_not_hide_them():
    rows = [["Year", "Cases", "", "Adults:", 52000], *([2016 + k, 70 + 9 * k] for k in range(5))]
    assert [value for _, value, _ in series(workbook({"A": rows}))] == [70, 79, 88, 97, 106]


def test_cells_without_addresses_keep_their_formats():
    source = workbook({"A": [["Year", "Positive"], [2020, 0.021], [2021, 0.034]]}, percent=True)
    content = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(source)) as old, zipfile.ZipFile(content, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb' r="[A-Z]*\d+"', b"", old.read(name)))
    assert [value for _, value, _ in series(content.getvalue())] == [2.1, 3.4]


def test_a_workbooks_sheets_come_in_together(tmp_path):
    def sheet(*values):
        return [["District", 2022, 2023], ["Oak", *values[:2]], ["Ash", *values[2:]]]

    sheets = {
        "Women tested": sheet(900, 950, 410, 440),
        "Women positive": sheet(19, 23, 5, 8),
        "Live births": sheet(1300, 1310, 620, 640),
        "Reports": [["Year", "Syphilis cases"], [2021, 120], [2022, 135]],
    }
    (path := tmp_path / "book.xlsx").write_bytes(workbook(sheets))
    sums = intake.read([path]).to_frame().groupby("indicator")["value"].sum().to_dict()
    assert sums == {"tested": 2700, "positive": 55, "births": 3870, "Syphilis cases": 255}
    rows = [["District", "Year", "Tested", "Positive"], ["Oak", 2023, 900, 9], ["Ash", 2023, 70, 1]]
    path.write_bytes(workbook({"Draft": rows, "Final": [*rows[:2], ["Ash", 2023, 700, 11]]}))
    with pytest.raises(Question, match="different figures") as asked:
        intake.read([path])
    assert asked.value.answers == ("Draft", "Final")


def test_nine_levels_lose_no_name(analyst):
    names = [f"orgunitlevel{k}" for k in range(1, 10)]
    rows = [",".join(f"P{k}x{row >> (8 - k)}" for k in range(9)) for row in range(512)]
    text = "\n".join(
        [",".join([*names, "Year,Tested,Positive"]), *(f"{x},2023,90,2" for x in rows)]
    )
    [records] = analyst.read(text, roles=[(name, "place") for name in names]).records
    assert records.areas[-1][0] == "P0x1 / P1x3" and "more than 8 levels" in records.warnings[0]
