"""The evaluator's own arithmetic for the clock and the fleet. The kernels use none of it."""
