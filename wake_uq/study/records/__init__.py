"""Work on a study's run store: importing loggers' files, listing, excluding and exporting."""
