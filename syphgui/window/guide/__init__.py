"""Plan a programme: the steps from a ministry's tables to a brief, over the same project."""
