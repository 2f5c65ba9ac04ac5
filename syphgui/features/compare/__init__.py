"""The Compare page and command: one question, asked of every model."""
