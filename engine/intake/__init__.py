"""The one path from files into a project: `read` them, look at what was found, and `add` it."""

from engine.intake.adding import add, changes_of, with_decision, with_records, without_file
from engine.intake.reading import Import, read

__all__ = ["Import", "add", "changes_of", "read", "with_decision", "with_records", "without_file"]
