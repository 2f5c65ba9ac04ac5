"""Figures by place, period and indicator: from a table, kept by file, and viewed together."""
