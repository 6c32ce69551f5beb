"""How a message suggests what to tell the reader about a file."""

import re
from collections.abc import Sequence

Named = dict[str, list[str]]  # the columns that each flag, such as --method, picks out


def flags(**options: Sequence[str]) -> str:
    """Write options as they are typed. Double quotes suit the shells of Windows too."""

    def quoted(word: str) -> str:
        if re.fullmatch(r"[\w.+:/-]+", word):
            return word
        return "'" + word.replace("'", "'\\''") + "'" if re.search(r'["$`!]', word) else f'"{word}"'

    typed = (" ".join([f"--{key}", *map(quoted, words)]) for key, words in options.items() if words)
    return " ".join(typed)
