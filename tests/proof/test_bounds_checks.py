import os

import numpy as np
import pytest

from mkcs_exact.proof.checker.families import add_prices


@pytest.mark.skipif(
    os.environ.get("MKCS_TEST_BOUNDSCHECK") != "1", reason="scripts/test sets it for a second run"
)
def test_the_setting_reaches_a_cached_kernels_subroutines():
    holds_vertex_5 = np.full((1, 1), 32, np.uint64)
    with pytest.raises(IndexError):
        add_prices(holds_vertex_5, np.ones(9, np.int64)[:2], np.zeros(1, np.int64))
