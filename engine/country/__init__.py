"""The one record of a country's people, coverage, prices and money, and where each came from."""
