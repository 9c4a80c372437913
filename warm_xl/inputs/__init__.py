"""What a user's table means: its headings, numbers, units, totals, mapping and own factors."""
