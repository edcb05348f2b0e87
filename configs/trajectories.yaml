# The leading twist-2 Regge trajectory. With no `output`, results go to results/trajectories.h5 beside this file.

digits: 15

scans:
  # S(Δ) at four couplings.
  - name: real
    mode: spin
    g: [0.1, 0.2, 1, 2]
    delta: 4:-4:-0.1

  # Δ(S), from Konishi upward.
  - name: large-spin
    mode: spin
    g: 0.2
    spin: 2:6:0.5

  # The values are visited in order, so this path circles a branch point and ends on the second sheet.
  - name: second-sheet
    mode: spin
    g: 0.2
    delta: [1.55, 1.55+1.6j, 0.45+1.6j, 0.45]
