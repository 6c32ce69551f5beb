"""Programs that build the book and its coursework. They are not installed with psolib."""

import gc
import sys
from typing import cast

# SymPy, Matplotlib and Sphinx make many small objects and little garbage. Looking for that after
# every 700, as Python does, costs about a fifth of their time.
gc.set_threshold(1_000_000)

# On import, nbformat would have jsonschema spend three seconds on parsers that no notebook needs.
cast(dict[str, None], sys.modules).setdefault("rfc3987_syntax", None)
