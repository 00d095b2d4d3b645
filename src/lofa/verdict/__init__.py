"""Judge what the paper states. Read the files in this order:

statements.py  A *statement* is one of ten things that the paper says of its results. It has one or
               two *parts*, each a range in which a measured effect should lie.
effects.py     A *test* measures that effect, in one *case* (such as one k and T) or on average.
table.py       A test's *verdict* compares its interval with the range. It is a row of
               statements.csv. A *reading* is one setting of the network with one version of LOFA.
outcomes.py    A statement's *outcome* sums up its verdicts under one reading.

The replication report and the results page then write an outcome as an *answer*, such as Yes
(`lofa_workflow/pages/wording.py`). claims.py has further tests, which decide nothing.
"""
