"""Small parts of English sentences."""

from collections.abc import Iterable


def counted(number: int, noun: str) -> str:
    """As in "1 subject" and "2 subjects"."""
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def in_words(items: Iterable[object], last: str = "and") -> str:
    """As in "a, b and c"."""
    words = [str(item) for item in items]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {last} {words[-1]}"


def sentences(*parts: str) -> str:
    """A paragraph of the parts that are not empty."""
    return " ".join(part.strip() for part in parts if part)


def clipped(text: str, length: int = 56) -> str:
    """A long name without its middle, since marks and parameters stand at the end."""
    return text if len(text) <= length else f"{text[: length // 2]}…{text[1 - length // 2 :]}"
