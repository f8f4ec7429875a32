"""How the kernels are compiled and cached. All that touches Numba's insides is here, and only saves time."""
