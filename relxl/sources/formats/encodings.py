"""The encoding of a text file."""

import codecs
import re
from collections.abc import Callable
from pathlib import Path

from relxl.plant.problems import Place, Problem
from relxl.sources.grid.sheet import Sheet, refusal

_SAMPLE = 2**24
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

# The letters beyond ASCII of the languages that each Windows code page serves. A table of part numbers has too few
# words for a statistical detector, but its few accented letters nearly always fit one alphabet only.
_ALPHABETS = {
    "cp1250": ("áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "äöüß"),
    "cp1252": ("äöüß", "àâçéèêëîïôùûœ", "áéíñóúü", "àèéìòù", "åäöé", "æøåé", "áâãàçéêíóôõú"),
    "cp1251": ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ",),
}
_SIGNS = "€£§°±µ×–—‘’‚“”„«»…·•®©™№²³\u00a0"
# Chinese or Korean text, taken for Cyrillic, has signs and capitals in the middle of its words.
_UNLIKE_CYRILLIC = re.compile("[°±µ§©®]|[а-я][А-Я].*[а-я][А-Я]")
# Greek or Korean text fits the Cyrillic alphabet as well, but not how often its letters come.
_BY_FREQUENCY = "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъ"
_USUAL_RANK = 12  # Russian text averages about 8, and other text about 15
_ENOUGH_EVIDENCE = 30  # ranks, or about two words
_UNLIKE_LATIN = re.compile(rb"[\x81-\x9f]{3}")  # in Shift-JIS these begin letters, and in Latin text few are any


def detect_encoding(path: Path, stated: str | None, sheet: Sheet, is_header: Callable[[str], bool]) -> str:
    """The file's own mark, else the user's word, else the likeliest. A doubtful guess adds a warning to `sheet`."""
    with path.open("rb") as file:
        sample = file.read(_SAMPLE)
    if marked := next((name for mark, name in _MARKS.items() if sample.startswith(mark)), None):
        return marked
    if stated:
        try:
            b"a".decode(stated, "ignore")
        except LookupError:
            raise refusal(
                Place("--encoding"), f'"{stated}" is no encoding. Enter one such as utf-8 or cp1250.'
            ) from None
    elif sample[:1000].count(0) > len(sample[:1000]) / 8:
        return "utf-16-le" if sample[1:1000:2].count(0) > sample[:1000:2].count(0) else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(sample, final=len(sample) < _SAMPLE)
    except UnicodeDecodeError:
        return stated or _code_page(sample, sheet, is_header)
    # Text in a code page is next to never valid UTF-8, so one --encoding serves a folder that has both.
    return stated if stated and (sample.isascii() or b"\0" in sample) else "utf-8"


def _code_page(sample: bytes, sheet: Sheet, is_header: Callable[[str], bool]) -> str:
    words = list(dict.fromkeys(word for word in re.findall(rb"[A-Za-z\x80-\xff]+", sample) if not word.isascii()))[
        :2000
    ]
    readings = {page: [word.decode(page, "replace") for word in words] for page in _ALPHABETS}
    misfits = {page: min(_misfits(readings[page], letters) for letters in _ALPHABETS[page]) for page in _ALPHABETS}
    best = min(misfits, key=misfits.__getitem__)
    _refuse_mixture(words, sample, sheet)
    if misfits[best] > len(words) / 2 and sum(map(len, words)) > 3:
        message = "The file is not UTF-8, and its words fit no one language of Windows-1250, 1251 or 1252."
        raise refusal(sheet.place(), f"{message} Name its encoding with --encoding, or save it as CSV UTF-8.")
    rivals = [page for page in misfits if misfits[page] == misfits[best] and readings[page] != readings[best]]
    is_odd = not _reads_like_russian(readings[best]) if best == "cp1251" else any(map(_UNLIKE_LATIN.search, words))
    if rivals or misfits[best] or (is_odd and not any(map(is_header, readings[best][:100]))):
        other = readings[rivals[0]] if rivals else [""] * len(words)
        example = next(word for word, rival in zip(readings[best], other, strict=True) if word != rival)
        message = f'The file does not say its encoding, and is read as {best}, which gives words such as "{example}".'
        cure = f"If that is wrong, give --encoding{f' {rivals[0]}' if rivals else ''}, or save it as CSV UTF-8."
        sheet.problems.append(Problem(sheet.place(), f"{message} {cure}", "warning"))
    return best


def _refuse_mixture(words: list[bytes], sample: bytes, sheet: Sheet) -> None:
    """A file that is UTF-8 but for a few bytes would be garbled by any code page."""
    text = b" ".join(words).decode("utf-8", "replace")
    stray = text.count("\ufffd")
    if len(re.findall("[\u00a0-\u017f\u0400-\u045f]", text)) > stray:
        line = sample.decode("utf-8", "replace").partition("\ufffd")[0].count("\n") + 1
        message = "The file is UTF-8, but this line has a letter in another encoding. Retype it, or give --encoding."
        raise refusal(sheet.place(line), message)


def _misfits(words: list[str], letters: str) -> int:
    """How many of the words cannot be words in this alphabet."""
    is_latin = "я" not in letters
    count = 0
    for word in words:
        own = [char for char in word.lower() if char not in _SIGNS]
        beyond = [char for char in own if not char.isascii()]
        # A Latin word has plain letters among its accented ones, and a Cyrillic word has none.
        is_misshapen = len(beyond) == len(own) > 2 if is_latin else 0 < len(beyond) < len(own)
        is_misshapen |= not is_latin and len(word) > 3 and _UNLIKE_CYRILLIC.search(word) is not None
        count += is_misshapen or any(char not in letters for char in beyond)
    return count


def _reads_like_russian(words: list[str]) -> bool:
    ranks = [_BY_FREQUENCY.index(char) for char in "".join(words).lower() if char in _BY_FREQUENCY]
    return sum(_USUAL_RANK - rank for rank in ranks) >= max(_ENOUGH_EVIDENCE, 2 * len(ranks))
