"""Zambia's fitted example, with invented figures for six districts in two provinces."""

import syphgui
from engine.project.sections.plan import PlanSettings

DISTRICTS = {"Alba": 12, "Brava": 25, "Corva": 40, "Dalma": 55, "Elva": 20, "Forma": 75}


def table_of_areas(folder, births=110_000):
    rows = ["Province,District,Year,Live births,First antenatal visits,Tested,Positive,Treated"]
    for year in (2020, 2021):
        for k, (name, per_1000) in enumerate(DISTRICTS.items()):
            tested = round(births * (0.3 + 0.05 * k))
            positive = tested * per_1000 // 1000
            counts = births, births * 9 // 10, tested, positive, positive * 3 // 4
            rows.append(",".join(map(str, [["North", "South"][k % 2], name, year, *counts])))
    (path := folder / "areas.csv").write_text("\n".join(rows), "utf-8")
    return path


def zambia_with_areas(folder, births=110_000):
    """The areas are added without their series, so that the saved fit still holds."""
    zambia = syphgui.open_project("zambia")
    added = syphgui.add(zambia, table_of_areas(folder, births))
    project = zambia.with_section(added.sections["antenatal"])
    return project.with_changes(PlanSettings, {"draws": 40})
