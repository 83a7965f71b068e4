"""Network models, their observables, real graphs and simulation."""
