"""Words that labs use in the names of files and markers. All are matched in lower case."""

import re
import unicodedata
from functools import cache

# What the number after each word counts.
COUNTERS = {
    "subject": "sub|subj|sbj|suj|subject|participant|patient|pat|person|user|volunteer|vp|p"
    "|proband|sujeto|sujet|sujeito|soggetto|pilot|id|被试",
    "session": "ses|sess|session|sesion|sessao|sessione|sitzung|day|dia|tag|visit|week",
    "run": "run|r|block|trial|t|rep|take|rec|record|recording|sample|epoch|segment|round|part",
    "class": "class|label|clase|classe",
}
# Stages of an experiment, in the order in which they come.
STAGES = (
    "pre|before",
    "t|train|training|calib|calibration|offline|acquisition",
    "val|valid|validation",
    "e|test|testing|eval|evaluation|online|feedback",
    "post|after",
)
IMAGINED = "mi|im|img|imag|imagery|imagined|imagine|imaginary|imagination|motorimagery|kmi"
EXECUTED = "me|mm|real|exec|executed|execution|actual|mov|move|movement|overt|physical"
BASELINE = "baseline|resting|restingstate|eyes|eyesopen|eyesclosed|impedance|noise|synthetic"
DERIVED = "epo|epochs|epoched|csd|filt|filtered|clean|cleaned|ica|preprocessed|processed|copy"
# As people write formats inside a name, in `anna_edf.csv`. Endings such as `easy` would mislead.
FORMATS = "raw|edf|bdf|gdf|csv|mat|fif|set|txt|npz|npy|xdf"
SIGNAL = "x|s|data|eeg|signal|signals|sig|trials|epochs|recordings"
SECOND_FILES = {
    "labels": "y|label|labels|classlabel|classlabels|true|truelabels|target|targets|classes",
    "header": "h|hdr|header",
    "events_table": "event|events|marker|markers|cue|cues|trigger|triggers|annotations|ann|stim",
}
# Words that name no person.
FILLERS = (
    f"{FORMATS}|{DERIVED}|data|dataset|eeg|signal|signals|motor|bci|open|openbci|brain|flow|task"
    "|hand|hands|arm|fist|both|new|old|final|exp|experiment|file|recordings|trials|and|vs|md|bp|pm"
)
CLASSES = {
    "left_hand": "left|lefthand|lh|links|gauche|izquierda|izq|esquerda|sinistra|左|左手",
    "right_hand": "right|righthand|rh|rechts|droite|derecha|der|direita|destra|右|右手",
    "feet": "foot|feet|leg|legs|fuss|pied|pieds|pies|piedi",
    "tongue": "tongue|zunge|langue|lengua",
    **{word: word for word in ("up", "down", "forward", "backward", "push", "pull", "grasp")},
    "rest": "rest|relax|idle|neutral|none|nothing|ruhe|repos|reposo",
}

WORD = r"[A-Z]+(?=[A-Z][a-z])|[^\W\d_](?:[^\W\d_A-Z]|[\u0300-\u036f])+|[A-Z]+(?![a-z])|[^\W\d_]"


@cache
def plain(word: str) -> str:
    """In lower case and without accents."""
    letters = unicodedata.normalize("NFKD", word.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@cache
def is_one_of(words: str, word: str) -> bool:
    """Whether `word` is among `words`, as in "left|links", whatever its case and accents."""
    return bool(re.fullmatch(words, plain(word)))


def words_in(text: str) -> list[str]:
    """The words and numbers of a name; `annaLeft02` has anna, left and 2."""
    return [plain(word) for word in re.findall(rf"{WORD}|[1-9][0-9]*|0(?![0-9])", text)]


def has_one_of(words: str, text: str) -> bool:
    """Whether any word of `text` is among `words`."""
    return any(is_one_of(words, word) for word in words_in(text))


def class_named(word: str) -> str | None:
    """Our name for the class that a word stands for: `links` and `L` are left_hand."""
    if plain(word) in ("l", "r"):
        return "left_hand" if plain(word) == "l" else "right_hand"
    return next((name for name, words in CLASSES.items() if is_one_of(words, word)), None)


def stage_of(word: str) -> int | None:
    """The word's place in `STAGES`, so that `train` sorts before `test`. None if it has none."""
    return next((place for place, words in enumerate(STAGES) if is_one_of(words, word)), None)
