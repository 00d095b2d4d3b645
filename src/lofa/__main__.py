import sys

from lofa import extras

sys.exit(extras.load("main")())
