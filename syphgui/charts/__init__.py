"""A plain description of a chart (`description`, no Qt), and its drawing with pyqtgraph."""
