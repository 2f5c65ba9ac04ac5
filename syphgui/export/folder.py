"""All of a result's tables and charts, as files in one folder."""

from pathlib import Path

from engine import files
from syphgui.export.chart_files import ChartOptions
from syphgui.export.delimited import csv_bytes
from syphgui.findings.parts import Findings
from syphgui.workspace.qt_start import start_qt

_USUAL = ChartOptions()


def file_names(findings: Findings, options: ChartOptions = _USUAL) -> list[str]:
    tables = files.file_names((table.key for table in findings.tables), ".csv")
    return tables + files.file_names((chart.key for chart in findings.charts), f".{options.format}")


def write_folder(findings: Findings, folder: Path, options: ChartOptions = _USUAL) -> list[Path]:
    """Write the files that `file_names` lists, and return their paths."""
    files.make_folder(folder)
    contents = [csv_bytes(table, for_programs=True) for table in findings.tables]
    if findings.charts:
        start_qt(on_screen=False)
        from syphgui.export.images import chart_bytes

        contents += [chart_bytes(chart, options) for chart in findings.charts]
    paths = [folder / name for name in file_names(findings, options)]
    files.write_together(dict(zip(paths, contents, strict=True)))
    return paths
