# PyInstaller's recipe for the one-folder program. `python packaging/build.py` runs it, and then
# makes the installer. docs/building.md describes both.

import os
import re
import shutil
import sys
from pathlib import Path

root, work = Path(SPECPATH), Path(workpath)
sys.path[:0] = [str(root), str(root / "packaging")]

from PyInstaller.utils.hooks import collect_data_files, copy_metadata

import identity
from icon_files import write_icns, write_ico, write_side_picture
from licence_notices import notices

# Test oracles, and what the libraries would import only if asked to.
UNUSED_MODULES = """
    sympy mpmath casadi heyoka roadrunner libsbml pytest _pytest hypothesis mypy babel
    setuptools pkg_resources pip rich pygments tkinter readline curses sqlite3
    matplotlib IPython h5py tqdm yaml babel
    lxml.html lxml.isoschematron lxml.objectify
    numba.tests numba.testing numba.pycc numba.np.ufunc.tbbpool numba.np.ufunc.omppool
    pyqtgraph.examples pyqtgraph.jupyter pyqtgraph.opengl pyqtgraph.flowchart OpenGL cupy
    PIL._avif PIL._webp PIL._imagingcms PIL._imagingft PIL._imagingtk PIL.ImageQt PIL.ImageTk
    PySide6.QtNetwork PySide6.QtTest PySide6.QtDBus PySide6.QtUiTools
""".split()
# Qt's own dialogs are needed in three languages, and nothing is drawn through OpenGL.
UNUSED_FILES = re.compile(r"PySide6/(Qt/)?translations/(?!qtbase_(fr|es|pt_BR)\.qm)|opengl32sw")


def modules(package):
    """Pages, commands, sections and checks are found at run time, so take every module."""
    paths = (path.relative_to(root).with_suffix("") for path in (root / package).rglob("*.py"))
    names = (".".join(path.parts).removesuffix(".__init__") for path in paths)
    return sorted(name for name in names if not name.endswith("__main__"))


def files(folder, pattern, home):
    found = (path for path in (root / folder).glob(pattern) if path.is_file())
    return [
        (str(path), str(home / path.parent.relative_to(root / folder)))
        for path in found
        if path.suffix not in (".py", ".pyc", ".po")
    ]


def used(entries):
    return [entry for entry in entries if not UNUSED_FILES.search(Path(entry[0]).as_posix())]


# It imports these by name, whether or not it draws through OpenGL.
FOR_PYQTGRAPH = ["PySide6.QtOpenGL", "PySide6.QtOpenGLWidgets"]
AS_SOURCE = [
    # Numba caches a function in our folder only if its source file exists.
    *(name for name in modules("engine") if name.endswith(".kernels")),
    "docx.parts",  # finds its templates through "parts/..", so that folder must exist
    "pymeeus",  # its licence, the LGPL, lets the user replace it
]

analysis = Analysis(
    [str(root / "packaging/start.py")],
    pathex=[str(root)],
    hookspath=[str(root / "packaging/hooks")],
    hiddenimports=[*modules("engine"), *modules("syphgui"), "resources", *FOR_PYQTGRAPH],
    excludes=UNUSED_MODULES,
    datas=[
        *files("resources", "**/*", Path("resources")),
        *files("docs", "*.md", Path("resources/docs")),
        *files("docs", "images/**/*", Path("resources/docs")),
        *copy_metadata("numba"),
        *collect_data_files("nepali_datetime", includes=["data/*"]),
    ],
    module_collection_mode=dict.fromkeys(AS_SOURCE, "py"),
)
binaries, datas = used(analysis.binaries), used(analysis.datas)

notice_file = work / identity.NOTICES
notice_file.write_text(notices(entry[1] for entry in [*analysis.pure, *binaries, *datas]), "utf-8")
datas.append((f"resources/{identity.NOTICES}", str(notice_file), "DATA"))

picture = root / "resources/icons/syphgui.svg"
archive = PYZ(analysis.pure)


def executable(name, console):
    if sys.platform == "win32":
        details = {
            "icon": str(write_ico(picture, work / "syphgui.ico")),
            "version": identity.windows_version_details(f"{name}.exe"),
        }
    elif sys.platform == "darwin":
        details = {
            "codesign_identity": os.environ.get("SYPHGUI_MACOS_IDENTITY") or None,
            "entitlements_file": str(root / "packaging/macos/entitlements.plist"),
        }
    else:
        details = {}
    return EXE(
        archive,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        contents_directory=identity.RUNTIME_FOLDER,
        upx=False,
        **details,
    )


# The first executable is the one that macOS starts.
folder = COLLECT(
    executable(identity.WINDOW_PROGRAM, console=False),
    executable(identity.COMMAND_PROGRAM, console=True),
    binaries,
    datas,
    name=identity.NAME,
    upx=False,
)
shutil.copy(notice_file, folder.name)

if sys.platform == "win32":
    write_side_picture(picture, work / "side.bmp")
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name=f"{identity.NAME}.app",
        icon=str(write_icns(picture, work / "syphgui.icns")),
        bundle_identifier=identity.MACOS_IDENTIFIER,
        version=identity.VERSION,
        info_plist=identity.MACOS_PROPERTIES,
    )
