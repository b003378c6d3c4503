"""A console line as it is typed, and its words and numbers. Nothing here makes garbage."""

from backlit.light.fade import LONGEST_FADE_MS

LONGEST_LINE_BYTES = 120
INVALID = -1
_MOST_WORDS = 5  # one more than any command has
_LONGEST_NUMBER_BYTES = 24  # any double fits; more would hold up the loop
_TOO_BIG = 10_000_000


class Line:
    """The words are found as the line grows, so a long line costs no long turn."""

    def __init__(self) -> None:
        self.text = bytearray(LONGEST_LINE_BYTES)
        self.length = 0  # one more than fits, once the line is too long
        self.word_count = 0
        self.comment_at = LONGEST_LINE_BYTES
        self.previous_text = bytearray(LONGEST_LINE_BYTES)
        self.previous_length = 0
        self._starts = bytearray(_MOST_WORDS)
        self._ends = bytearray(_MOST_WORDS)

    def add(self, code: int) -> None:
        """One printable character."""
        at = self.length
        if at >= LONGEST_LINE_BYTES:
            self.length = LONGEST_LINE_BYTES + 1
            return
        self.text[at] = code
        self.length = at + 1
        if code == 32 or at > self.comment_at:
            return
        count = self.word_count
        if code == 35:
            self.comment_at = at
        elif count and self._ends[count - 1] == at:
            self._ends[count - 1] = at + 1
        elif count < _MOST_WORDS:
            self._starts[count] = at
            self._ends[count] = at + 1
            self.word_count = count + 1

    def cut(self, length: int) -> None:
        self.length = length
        if length <= self.comment_at:
            self.comment_at = LONGEST_LINE_BYTES
        count = self.word_count
        while count and self._starts[count - 1] >= length:
            count -= 1
        if count:
            self._ends[count - 1] = min(self._ends[count - 1], length)
        self.word_count = count

    def put_away(self) -> None:
        """Start a new line, and keep this one as the previous if it is worth recalling."""
        if self.word_count and self.length <= LONGEST_LINE_BYTES:
            self.text, self.previous_text = self.previous_text, self.text
            self.previous_length = self.length
        self.cut(0)

    def find(self, word: int, choices: "tuple[bytes, ...]", may_be_partial: bool = False) -> int:
        """Which of the choices this word is, or INVALID."""
        if word < self.word_count:
            start = self._starts[word]
            length = self._ends[word] - start
            first = self.text[start] | 32
            index = 0
            for choice in choices:
                if choice[0] == first:
                    missing = len(choice) - length
                    fits = missing >= 0 if may_be_partial else not missing
                    if fits and self.holds(start, choice, length):
                        return index
                index += 1
        return INVALID

    def holds(self, start: int, text: "bytes | bytearray", length: int) -> bool:
        """Does this much of the text stand here, in either letter case?"""
        for at in range(length):
            if self.text[start + at] | 32 != text[at] | 32:
                return False
        return True

    def sign(self, word: int) -> int:
        code = self.text[self._starts[word]]
        return 1 if code == 43 else -1 if code == 45 else 0

    def level(self, word: int) -> int:
        """The hundredths after any sign, however many; or INVALID."""
        skip = abs(self.sign(word))
        return max(self.number(word, b"", 2, skip), self.number(word, b"%", 2, skip))

    def fade_ms(self, word: int) -> int:
        fade_ms = self.number(word, b"ms", 0)
        if fade_ms == INVALID:
            fade_ms = self.number(word, b"s", 3)
        if fade_ms == INVALID and not self.number(word, b"", 0):
            return 0  # only 0 needs no unit
        return fade_ms if fade_ms <= LONGEST_FADE_MS else INVALID

    def number(self, word: int, unit: bytes, decimals: int, skip: int = 0) -> int:
        """The number before the unit, times 10**decimals and rounded up; or INVALID."""
        start = self._starts[word] + skip
        end = self._ends[word] - len(unit)
        if not (0 < end - start <= _LONGEST_NUMBER_BYTES and self.holds(end, unit, len(unit))):
            return INVALID
        value = 0
        has_point = has_rest = False
        for at in range(start, end):
            digit = self.text[at] - 48
            if not 0 <= digit <= 9:
                if has_point or digit not in (-2, -4) or end - start == 1:  # a point or a comma
                    return INVALID
                has_point = True
            elif has_point and not decimals:
                has_rest = has_rest or digit > 0
            else:
                value = min(value * 10 + digit, _TOO_BIG)
                decimals -= has_point
        for _ in range(decimals):
            value = min(value * 10, _TOO_BIG)
        return value + has_rest
