"""Arrays of extended-precision numbers, exact rationals, and numbers with an error. Private."""
