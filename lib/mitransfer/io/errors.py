"""A reader's errors and warnings that name a study key, which `mitransfer init` acts on."""

from mitransfer.errors import InputError


class KeyedError(InputError):
    """A fault that setting or changing the study key `key` may mend."""

    def __init__(self, message: str, key: str = "") -> None:
        super().__init__(message)
        self.key = key


class KeyedWarning(str):
    """The text of a warning about a guess that the study key `key` can correct."""

    key: str

    def __new__(cls, text: str, key: str = "") -> "KeyedWarning":
        warning = super().__new__(cls, text)
        warning.key = key
        return warning


def key_of(message: str | Exception) -> str:
    """The study key that an error or a warning is about. It is empty if there is none."""
    return message.key if isinstance(message, KeyedError | KeyedWarning) else ""
