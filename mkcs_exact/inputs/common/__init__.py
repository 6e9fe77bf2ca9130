"""What all readers share: their choices, limits, numbers, weights and what they find."""
