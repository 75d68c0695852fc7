"""`python -m lexbase`."""

from ._command import main

main()
