"""The licences of everything that a build takes in, gathered from the files that it took."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

_TEXTS = Path(__file__).parent / "licences"
_LICENCE_FILE = re.compile(r"(LICEN[CS]E|COPYING|NOTICE)", re.IGNORECASE)
# Their wheels carry no licence text; the part on Qt covers them.
_QT = ("pyside6", "shiboken6")
_OPENING = """\
SyphGUI includes the software below, each part under its own licence.

Qt, PySide6 and Shiboken6 are copyright The Qt Company Ltd. and other contributors, and are used
unchanged under the GNU Lesser General Public License, version 3. They are separate files in the
PySide6 and shiboken6 folders of this program, and you may replace them with your own builds.
Their source code is at https://download.qt.io/official_releases/ and the notices of the code that
Qt itself includes are at https://doc.qt.io/qt-6/licenses-used-in-qt.html

PyMeeus is used unchanged under the same licence. It is included as source code, in the pymeeus
folder of this program, and you may replace it.

lxml's files, in the lxml folder, include GNU libiconv, under version 2.1 of that licence. You may
replace them with your own build. The source code is at https://github.com/lxml/lxml and
https://www.gnu.org/software/libiconv/

The district boundaries in the example "ucayali" are those of Peru's Instituto Nacional de
Estadística e Informática (2007), thinned from https://github.com/juaneladio/peru-geojson and used
under the Mozilla Public License 2.0. They remain under it. Their source form is the file
resources/examples/ucayali.json of this program.

The countries' adults, births and life expectancy in resources/countries.json are derived from
United Nations, Department of Economic and Social Affairs, Population Division (2024), World
Population Prospects 2024, under https://creativecommons.org/licenses/by/3.0/igo/ The years between
each tenth are interpolated. Their names and currencies are from Unicode's CLDR.
"""


def notices(sources: Iterable[str | None]) -> str:
    """The notices for the distributions and system packages that own these files."""
    taken = {os.path.normpath(source) for source in sources if source}
    parts = [
        ("Qt: GNU Lesser General Public License", _read(_TEXTS / "LGPL-3.0.txt")),
        ("Qt: GNU General Public License, on which it builds", _read(_TEXTS / "GPL-3.0.txt")),
        ("libiconv: GNU Lesser General Public License 2.1", _read(_TEXTS / "LGPL-2.1.txt")),
        ("Boundaries of Ucayali: Mozilla Public License", _read(_TEXTS / "MPL-2.0.txt")),
        ("Names of countries: Unicode License", _read(_TEXTS / "Unicode-3.0.txt")),
        (f"Python {sys.version.split()[0]}", _python_licence()),
        *sorted(_distributions(taken), key=lambda part: part[0].lower()),
        *_debian_packages(taken),
    ]
    contents = "".join(f"  {title}\n" for title, _ in parts)
    texts = (f"{'=' * 79}\n{title}\n{'=' * 79}\n\n{text.strip()}\n" for title, text in parts)
    return "\n".join([_OPENING, contents, *texts])


def _read(path: Path) -> str:
    return path.read_text("utf-8", "replace")


def _python_licence() -> str:
    homes = [Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)]
    for path in (home / "LICENSE.txt" for home in homes):
        if path.exists():
            return _read(path)
    raise SystemExit(f"Python's LICENSE.txt is not in {homes[0]}; build with another Python.")


def _distributions(taken: set[str]) -> Iterator[tuple[str, str]]:
    for distribution in metadata.distributions():
        name = distribution.name.lower()
        paths = [os.path.normpath(file.locate()) for file in distribution.files or ()]
        # PyInstaller's own launcher is in every build.
        if name == "syphgui" or (name != "pyinstaller" and taken.isdisjoint(paths)):
            continue
        texts = [_read(Path(path)) for path in paths if _is_licence(Path(path))]
        if name.startswith(_QT):
            texts = ["See the GNU Lesser General Public License above."]
        if (copied := _TEXTS / f"{name.replace('_', '-')}.txt").exists():
            texts.append(_read(copied))
        if not texts:
            raise SystemExit(
                f"{name} has no licence file, so it cannot be shipped. Leave it out, or copy the "
                f"licence from its source to {copied}."
            )
        yield f"{distribution.name} {distribution.version}", "\n\n".join(dict.fromkeys(texts))


def _is_licence(path: Path) -> bool:
    named = _LICENCE_FILE.match(path.name) or "licenses" in path.parts
    return bool(named) and path.suffix not in (".py", ".pyc") and path.is_file()


def _debian_packages(taken: set[str]) -> Iterator[tuple[str, str]]:
    """A Linux build takes in some of the system's libraries."""
    libraries = [path for path in taken if path.startswith(("/lib", "/usr/lib"))]
    if not (libraries and shutil.which("dpkg-query")):
        return
    # dpkg knows a library under /lib or under /usr/lib, depending on the release.
    patterns = ["*" + os.path.realpath(path).removeprefix("/usr") for path in libraries]
    owners = subprocess.run(["dpkg-query", "-S", *patterns], capture_output=True, text=True).stdout
    for package in sorted({line.partition(":")[0] for line in owners.splitlines()}):
        if (path := Path("/usr/share/doc", package, "copyright")).exists():
            yield f"{package} (system library)", _read(path)
