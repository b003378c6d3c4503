"""Makes text from a board or a user safe to put on a terminal."""

import unicodedata


def printable(text: str) -> str:
    """Spell out control characters, so that no text can move the cursor or recolour the screen."""
    return "".join(
        character
        if character.isprintable() or unicodedata.category(character) == "Zs"
        else character.encode("unicode_escape").decode()
        for character in text
    )
