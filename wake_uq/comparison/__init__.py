"""Whether measurements of one flow agree within their uncertainties."""
