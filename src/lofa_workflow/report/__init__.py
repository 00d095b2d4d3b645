"""What a person reads: the summary, the results page, LaTeX and pairs of learners."""
