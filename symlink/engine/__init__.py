"""The one road from a problem to a result: propose, prove, cross-check."""
