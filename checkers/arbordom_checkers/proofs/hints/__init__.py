"""The facts that z3 needs for each theorem. Nothing here is trusted: a wrong hint only makes a proof fail."""
