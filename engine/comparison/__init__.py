"""One question asked of several models, each brought to the same endemic prevalence."""
