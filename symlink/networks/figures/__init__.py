"""What each kind of figure shows. `symlink.report.plots` draws it."""
