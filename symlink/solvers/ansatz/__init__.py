"""The unknown constants or function of a trial form."""
