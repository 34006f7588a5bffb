"""The report of a probe survey. That of PIV builds on its view, sections and tables."""
