"""Configs and flags become one plan; the plan runs, here or on Dask. Private.

    values, config     text as typed  ->  settings
    plan               settings  ->  `ScanPlan`, a checked list of `Point`s (points, routes, surface)
    runner             `run(plans, options)`  ->  the records, in the order asked
    forest, archive    which point is reached from which, given what is stored
    cuts               the branch points of a surface
    dispatch, tasks    the order of the work, and the work itself
    pools, cluster     where it runs
    stopping           signals and the time limit

This module imports nothing, so that a command pays only for the parts it uses.
"""
