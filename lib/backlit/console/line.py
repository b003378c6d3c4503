"""A console line as it is typed, and its words and numbers. Nothing here makes garbage."""

from backlit.light.fade import LONGEST_FADE_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

LONGEST_LINE_BYTES = 120
INVALID = -1
_BYTES_IN_A_TURN = 6
_MOST_WORDS = 5  # one more than any command has
_LONGEST_NUMBER_BYTES = 24  # any double fits; more would hold up the loop
_TOO_BIG = 10_000_000


class Line:
    """The words are found as the line grows, so a long line costs no long turn."""

    def __init__(self) -> None:
        self.text = bytearray(LONGEST_LINE_BYTES)
        self.length = 0
        self.is_too_long = False
        self.word_count = 0
        self.comment_at = LONGEST_LINE_BYTES
        self.previous_text = bytearray(LONGEST_LINE_BYTES)
        self.previous_length = 0
        self._starts = bytearray(_MOST_WORDS)
        self._ends = bytearray(_MOST_WORDS)

    def fill(self, read_byte: "Callable[[], int]") -> int:
        """The quick way in, for a few plain characters.

        It returns the first byte that is not one; or else 0, or -1 if there was nothing to read.
        """
        for count in range(_BYTES_IN_A_TURN):
            code = read_byte()
            if code < 0:
                return 0 if count else -1
            if not 32 <= code < 127 or code == 94:  # ^ may be a tty's spelling of a control code
                return code
            self.add(code)
        return 0

    def add(self, code: int) -> None:
        at = self.length
        if at == LONGEST_LINE_BYTES:
            self.is_too_long = True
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
        self.is_too_long = False
        if length <= self.comment_at:
            self.comment_at = LONGEST_LINE_BYTES
        count = length and self.word_count
        while count and self._starts[count - 1] >= length:
            count -= 1
        if count:
            self._ends[count - 1] = min(self._ends[count - 1], length)
        self.word_count = count

    def put_away(self) -> None:
        """Start a new line, and keep this one as the previous if it is worth recalling."""
        if self.word_count and not self.is_too_long:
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

    def level(self, word: int, has_sign: bool) -> int:
        """In hundredths, however many; or INVALID."""
        end = self._ends[word]
        return self.number(self._starts[word] + has_sign, end - (self.text[end - 1] == 37), 2)

    def fade_ms(self, word: int) -> int:
        start, end = self._starts[word], self._ends[word]
        if self.text[end - 1] | 32 != 115:  # s
            return INVALID if self.number(start, end, 0) else 0  # only 0 needs no unit
        if self.text[end - 2] | 32 == 109:  # m
            fade_ms = self.number(start, end - 2, 0)
        else:
            fade_ms = self.number(start, end - 1, 3)
        return fade_ms if fade_ms <= LONGEST_FADE_MS else INVALID

    def span(self, word: int) -> "tuple[int, int]":
        """Where the word starts and ends. This one does make garbage."""
        return self._starts[word], self._ends[word]

    def number(self, start: int, end: int, decimals: int) -> int:
        """The number that stands here, times 10**decimals and rounded up; or INVALID."""
        if not 0 < end - start <= _LONGEST_NUMBER_BYTES:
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
                value = value * 10 + digit if value < _TOO_BIG else value
                decimals -= has_point
        while decimals and value < _TOO_BIG:
            value *= 10
            decimals -= 1
        return value + has_rest
