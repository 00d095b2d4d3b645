"""`STATEMENTS`, under the name that a released notebook imports. It lives in `lofa.verdict`."""

from lofa import extras

STATEMENTS = extras.load("STATEMENTS")
