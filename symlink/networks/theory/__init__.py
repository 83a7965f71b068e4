"""The derivation for each family of models. `families` picks one."""
