"""`overview`, under the name that a released notebook imports. It lives in `lofa.verdict`."""

from lofa import extras

overview = extras.load("overview")
