"""The algorithm alone: the node manager, the portfolio and the trees. It names no method."""
