"""`load_study`, under the name that the notebook has always shown."""

from lofa import extras

load_study = extras.load("load_study")
