"""Normalised products of t densities: the posterior of a mean on which several sources bear.

`kernels` evaluates the product and lays panels under it, `law` integrates over them, and
`distribution` feeds it a batch and its points in blocks. `mixture` is a short cut for two factors.
"""
