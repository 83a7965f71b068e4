"""Systems with no time: stationary laws, values at two ends, and coupled recurrences."""
