"""Bounds from relaxations, and the product graph. The heavy libraries load at the first call."""

from mkcs_exact.relax.functions import (
    Bound,
    chromatic_bound,
    color_product,
    equipartition_bound,
    max_k_cut_bound,
    product_coloring,
    upper_bound,
)

__all__ = [
    "Bound",
    "chromatic_bound",
    "color_product",
    "equipartition_bound",
    "max_k_cut_bound",
    "product_coloring",
    "upper_bound",
]
