"""PIV vector maps, from their files to a mean field with budgets."""
