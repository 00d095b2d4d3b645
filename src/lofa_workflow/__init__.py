"""What the rules need to run the experiment and report it."""

from lofa.libraries import exit_if_foreign

exit_if_foreign()  # Snakemake imports this package before any of our code imports NumPy
