"""Vertex-color branching on θ³."""

from mkcs_exact.solver.methods.theta.method import ThetaBranching as ThetaBranching
