"""A plan as cash, targets and supplies, for the nation and for its areas."""
