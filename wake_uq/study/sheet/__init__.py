"""The analysis sheet: one point of a Kh-Kv survey, reduced step by step."""
