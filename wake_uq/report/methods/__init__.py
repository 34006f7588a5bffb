"""The methods text of every report and export."""
