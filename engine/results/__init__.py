"""Each conclusion, reached once: a function of a project and a monitor, and a frozen result.

The guided path, the workbench, the commands, Python and the brief only show these.
"""
