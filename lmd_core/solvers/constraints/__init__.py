"""The search's arithmetic, a module for each rule. The evaluator's checks have the same names, in `lmd_core.rules`.

A broken limit is an overload, counted in boxes, or an excess, counted in km. The search has a penalty for each.
"""
