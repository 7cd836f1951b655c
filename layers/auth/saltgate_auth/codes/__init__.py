"""What proves something once: sent codes, recovery codes, and the tickets that they earn."""
