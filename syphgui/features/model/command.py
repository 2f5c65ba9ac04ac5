"""`syphgui sbml`"""

import argparse
import json

from engine.files import file_name, make_folder, write_atomically
from engine.language import tr
from engine.sbml import to_sbml
from syphgui.cli.options import add_output_options, add_source_options, project_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source_options(parser)
    add_output_options(parser, writes=tr("the SBML file"), charts=False)


def run(arguments: argparse.Namespace) -> int:
    setup = project_from(arguments).setup
    document = to_sbml(setup)
    if arguments.out:
        make_folder(arguments.out)
        write_atomically(arguments.out / file_name(setup.model.id, ".xml"), document.encode())
    print(json.dumps({"sbml": document}) if arguments.json else document.rstrip())
    return 0
