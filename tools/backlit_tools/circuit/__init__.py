"""Circuit laws and standard parts, and the review that gathers what the checks find."""
