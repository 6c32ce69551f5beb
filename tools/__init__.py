"""Programs that build the book and its coursework. They are not installed with psolib."""

import sys
from typing import cast

# On import, nbformat would have jsonschema spend three seconds on parsers that no notebook needs.
cast(dict[str, None], sys.modules).setdefault("rfc3987_syntax", None)
