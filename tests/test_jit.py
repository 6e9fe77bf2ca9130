from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numba

from mkcs_exact import jit
from mkcs_exact.bits import rows


def test_kernels_defined_at_once_share_one_cache_folder_and_leave_numbas_setting_alone():
    before = numba.config.CACHE_DIR
    with ThreadPoolExecutor(8) as pool:
        kernels = list(pool.map(jit.kernel, [rows.prices_of.py_func] * 400))
    (folder,) = {kernel.stats.cache_path for kernel in kernels}
    assert Path(folder).is_absolute()
    assert before == numba.config.CACHE_DIR
