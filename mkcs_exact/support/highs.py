"""HiGHS without a word on standard output, where the answer or a model may be going."""

from __future__ import annotations

import highspy


class QuietHighs(highspy.Highs):
    def enableCallbacks(self) -> None:
        # The constructor calls this, and in highspy 1.16.0 that prints a banner unless the output is off.
        self.setOptionValue("output_flag", False)
        super().enableCallbacks()

    def __init__(self) -> None:
        super().__init__()
        self.setOptionValue("output_flag", False)
