"""An adopted plan, held against the figures that have come in since."""
