"""What a bound is computed on: a graph, or the association scheme that stands for one."""

from __future__ import annotations

import os
import warnings
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from mkcs_exact.algorithms.sdp.scheme_bounds import SCHEME_RELAXATIONS
from mkcs_exact.algorithms.sdp.schemes import Scheme, scheme_of
from mkcs_exact.inputs.common.parsed import Weight
from mkcs_exact.inputs.loading import load_aloud
from mkcs_exact.inputs.named.generated import parse_scheme
from mkcs_exact.model.graph import Graph
from mkcs_exact.model.instance import Instance
from mkcs_exact.relax.names import check_size

if TYPE_CHECKING:
    from mkcs_exact.algorithms.symmetry.spectra import Spectrum

Subject = Graph | Scheme


@dataclass(frozen=True, eq=False)
class ReducedGraph(Graph):
    """A graph on which θ³ is reduced by its group."""

    spectrum: Spectrum


def named_scheme(source: object, relaxation: str, complement: bool) -> Scheme | None:
    """The scheme to use if `source` names a Johnson or Hamming graph, which then need not be built."""
    if not isinstance(source, str) or os.path.isfile(source) or (parameters := parse_scheme(source)) is None:
        return None
    scheme = scheme_of(*parameters)
    if relaxation not in SCHEME_RELAXATIONS:
        check_size(relaxation, scheme.n, has_scheme=True)
        return None
    return scheme.complement() if complement else scheme


def subject_of(source: object, relaxation: str, weight: Weight, complement: bool) -> tuple[Subject, Fraction]:
    """Also the unit of its weights."""
    is_plain = weight is None or weight is False
    if is_plain and (scheme := named_scheme(source, relaxation, complement)):
        return scheme, Fraction(1)
    instance = load_aloud(source, weight=weight, complement=complement)
    warn_of_constraints(instance)
    return instance.graph, instance.weight_unit


def warn_of_constraints(instance: Instance) -> None:
    if instance.allowed or instance.required or instance.together:
        warnings.warn("this leaves out allowed colors, required vertices and groups", stacklevel=3)


def total_weight(subject: Subject) -> int:
    return subject.n if isinstance(subject, Scheme) else subject.total_weight


def edge_count(subject: Subject) -> int:
    return subject.n * subject.degree // 2 if isinstance(subject, Scheme) else subject.edge_count


def largest_degree(subject: Subject) -> int:
    return subject.degree if isinstance(subject, Scheme) else int(subject.degrees.max(initial=0))
