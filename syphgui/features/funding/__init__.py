"""The funded plan: its budget, targets, order and areas, and the command `budget`."""
