"""What all formats share: the order of terms, digits, and harmless text."""
