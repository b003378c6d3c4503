"""Makes text from a board or a user safe to put on a terminal."""

import unicodedata


def printable(text: str, limit: int | None = None) -> str:
    """Spell out control characters, so that no text can move the cursor or recolour the screen."""
    if limit is not None and len(text) > limit:
        text = text[:limit] + "..."
    return "".join(
        character
        if character.isprintable() or unicodedata.category(character) == "Zs"
        else character.encode("unicode_escape").decode()
        for character in text
    )
