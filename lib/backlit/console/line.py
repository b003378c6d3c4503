"""A console line as it is typed, and its words and numbers. Nothing here makes garbage."""

from backlit.light.fade import LONGEST_FADE_MS
from backlit.units import FULL_LEVEL

LONGEST_LINE_BYTES = 120
INVALID = -1
_MOST_WORDS = 5
_LONGEST_NUMBER_BYTES = 24  # any double fits; more would hold up the loop
_TOO_BIG = 10_000_000


class Line:
    def __init__(self) -> None:
        self.length = 0  # one more than fits, once the line is too long
        self.word_count = 0
        self._text = bytearray(LONGEST_LINE_BYTES)
        self._starts = bytearray(_MOST_WORDS)
        self._ends = bytearray(_MOST_WORDS)

    def add(self, code: int) -> None:
        length = self.length
        if length < LONGEST_LINE_BYTES:
            self._text[length] = code | 32 if 65 <= code <= 90 else code
        if length <= LONGEST_LINE_BYTES:
            self.length = length + 1

    def erase(self, count: int) -> None:
        self.length -= count

    def split(self) -> None:
        """Find the words before any comment. The count stops at one more than any command has."""
        text = self._text
        count = 0
        is_in_word = False
        for at in range(self.length):
            code = text[at]
            if code == 35:
                break
            if code == 32 or code == 9:
                is_in_word = False
                continue
            if not is_in_word:
                if count == _MOST_WORDS:
                    break
                self._starts[count] = at
                count += 1
                is_in_word = True
            self._ends[count - 1] = at + 1
        self.word_count = count

    def find(self, word: int, choices: "tuple[bytes, ...]") -> int:
        """Which of the choices this word is, or INVALID."""
        start = self._starts[word]
        length = self._ends[word] - start
        first = self._text[start]
        index = 0
        for choice in choices:
            if choice[0] == first and len(choice) == length and self._ends_with(word, choice):
                return index
            index += 1
        return INVALID

    def sign(self, word: int) -> int:
        code = self._text[self._starts[word]]
        return 1 if code == 43 else -1 if code == 45 else 0

    def level(self, word: int, has_sign: bool = False) -> int:
        """Hundredths, or INVALID. A step with a sign may be any size, as it stops at the ends."""
        end = self._ends[word] - self._ends_with(word, b"%")
        level = self._decimal(self._starts[word] + has_sign, end, 2)
        return level if has_sign or level <= FULL_LEVEL else INVALID

    def fade_ms(self, word: int) -> int:
        start, end = self._starts[word], self._ends[word]
        if self._ends_with(word, b"ms"):
            fade_ms = self._decimal(start, end - 2, 0)
        elif self._ends_with(word, b"s"):
            fade_ms = self._decimal(start, end - 1, 3)
        else:
            fade_ms = INVALID if self._decimal(start, end, 0) else 0  # only 0 needs no unit
        return fade_ms if fade_ms <= LONGEST_FADE_MS else INVALID

    def _ends_with(self, word: int, suffix: bytes) -> bool:
        at = self._ends[word] - len(suffix)
        if at < self._starts[word]:
            return False
        for index in range(len(suffix)):
            if self._text[at + index] != suffix[index]:
                return False
        return True

    def _decimal(self, start: int, end: int, decimals: int) -> int:
        """The number times 10**decimals, rounded up if it has more digits; or INVALID."""
        if end - start > _LONGEST_NUMBER_BYTES:
            return INVALID
        value = digit_count = 0
        has_point = has_rest = False
        for at in range(start, end):
            digit = self._text[at] - 48
            if 0 <= digit <= 9:
                digit_count += 1
                if has_point and not decimals:
                    has_rest = has_rest or digit > 0
                else:
                    value = value * 10 + digit if value < _TOO_BIG else value
                    decimals -= has_point
            elif (digit == -2 or digit == -4) and not has_point:  # a point or a comma
                has_point = True
            else:
                return INVALID
        for _ in range(decimals):
            value = value * 10 if value < _TOO_BIG else value
        return value + has_rest if digit_count else INVALID
