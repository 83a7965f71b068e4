"""What a result needs to be `checked`: all of a proof but the identity, and samples that suffice."""
