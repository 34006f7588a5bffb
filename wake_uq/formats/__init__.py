"""Reading and writing files. Units and sign conventions are converted here."""
