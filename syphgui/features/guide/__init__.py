"""Plan a programme: the plain answers behind the steps, and the brief's first page."""
