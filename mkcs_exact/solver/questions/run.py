"""One run of the solver for a question."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from mkcs_exact.model.graph import Ints
from mkcs_exact.model.options import ALL, Options
from mkcs_exact.model.progress import Progress
from mkcs_exact.solver.questions.formulation import Formulation
from mkcs_exact.solver.run.status import Status
from mkcs_exact.solver.run.supervisor import supervise
from mkcs_exact.support.errors import InputError

Callback = Callable[[Progress], None] | None


class Run(Status):
    """A run on a formulation, which also stops once its target is decided or its gap is reached."""

    def __init__(self, form: Formulation, options: Options, target: Fraction | None = None) -> None:
        super().__init__(form.problem, options.time_limit)
        self.form, self.options, self.interrupted = form, options, False
        self.target = None if target is None else form.in_own_units(target)
        # Rounding up may have added almost one unit to each vertex.
        self._rounded_up = 0 if form.instance.exact_weights is None else form.instance.graph.n
        self.margin = 0 if options.target == ALL else self._rounded_up
        self._gap = None if options.gap is None else Fraction(str(options.gap))
        self._required_weight = form.problem.required_weight
        if options.target == ALL:
            self.target = form.problem.graph.total_weight

    @property
    def is_decided(self) -> bool:
        if self.target is None:
            return False
        is_reached = self.value >= max(self.target + self.margin, self._required_weight)
        return is_reached or self.upper_bound < self.target

    @property
    def is_close(self) -> bool:
        """Whether the gap that was asked for is reached, in exact arithmetic and the user's weights."""
        value, bound = self.value, self.upper_bound
        if self._gap is None or value < self._required_weight:
            return False
        least = self.form.in_user_units(value - self._rounded_up)
        return least >= (1 - self._gap) * self.form.in_user_units(bound)

    def in_user_units(self, progress: Progress) -> Progress:
        return self.form.progress(progress)

    def should_stop(self) -> bool:
        return super().should_stop() or self.is_decided or self.is_close

    def carry_out(self, progress: Callback) -> None:
        form, options = self.form, self.options
        if options.strategy in ("sdp", "classes") and form.problem.is_planning:
            raise InputError(
                f"the strategy {options.strategy} cannot honor a capacity or a separation: use auto or cpsat"
            )
        if options.strategy == "classes" and not form.problem.colors_are_interchangeable:
            options = replace(options, strategy="auto")
        report = None if progress is None else lambda own: progress(form.progress(own))
        self.interrupted = supervise(form.heading, form.problem, options, self, report)
        if report is not None:
            # The search is over, so a Ctrl-C must not cost its answer.
            try:
                report(self.progress())
            except KeyboardInterrupt:
                self.interrupted = True

    def beat(self, colors: Ints, progress: Callback = None) -> bool | None:
        """Carry out a search for a coloring better than `colors`. Is there one? None if it was stopped."""
        self.improve(colors)
        known = self.value
        self.seeded, self.target, self.margin, self._gap = True, known + 1, 0, None
        self.carry_out(progress)
        return self.value > known if self.is_decided else None
