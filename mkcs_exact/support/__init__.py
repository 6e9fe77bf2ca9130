"""What every layer may use: kernels, atomic writes, errors, and the settings of BLAS and HiGHS."""
