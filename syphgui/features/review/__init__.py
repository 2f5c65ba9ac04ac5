"""Following an adopted plan, quarter by quarter."""
