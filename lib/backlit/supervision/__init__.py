"""What is wanted, and getting there: sequencing, start-up, retries and lock-out."""
