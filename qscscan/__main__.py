"""`python -m qscscan` is the `qscscan` command."""

from qscscan.cli import main

if __name__ == "__main__":
    main()
