"""The methods for capacities and separations."""
