"""The semidefinite relaxations, their two solvers, and the exact bounds drawn from their duals."""
