"""Figures of stored results. They are drawn without pyplot, so they need no display.

choice                    which figures suit the data, and their files
couplings, trajectories   a quantity against the coupling; S against Δ
surface                   the Riemann surface S(Δ)
diagnostics               the residuals of the iteration; Q on the cut
style                     what all figures share
"""
