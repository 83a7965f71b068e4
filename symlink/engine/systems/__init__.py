"""Systems on the one road: block by block, with numbers where there is no closed form."""
