"""What a single text means: a number, a word for yes or no, a word for not voting, or nothing."""

import re
from math import isnan, nan

# One line to a language: English, German, French, Spanish and Portuguese, Italian, Dutch, the
# Nordic languages, Finnish, and the Slavic ones.
_YES = """+, positive, pos, true, up, yes, y, yea, aye, for, in favour, in favor, agree, agreed
    support, favor, favour, approve, like, content, paired yea, announced yea
    ja, dafür, zustimmung, stimme zu
    oui, pour
    si, sí, a favor, sim, afirmativo
    sì, favorevole
    voor, eens
    já, för
    jaa, kyllä
    tak, za, ano, pro, за, да
    activation, activates, activator, stimulation, agonist"""
_NO = """-, negative, neg, false, down, no, n, nay, noe, against, disagree, disagreed
    oppose, disapprove, dislike, not content, paired nay, announced nay
    nein, dagegen, ablehnung, stimme nicht zu
    non, contre
    en contra, contra, não, nao, negativo
    contrario
    nee, tegen, oneens
    nej, nei, mot, imod, emot
    ei
    nie, przeciw, ne, proti, против, проти, нет
    inhibition, inhibits, inhibitor, antagonist"""
_NOT_VOTING = """?, abstain, abstains, abstained, abstention, absent, present, excused, pass, skip
    not voting, did not vote, didnotvote, no vote, not present, nv, neutral, neither, don't know
    no answer, neither agree nor disagree, both, refused, no opinion, not applicable, inapplicable
    enthaltung, enthalten, abwesend, nicht abgegeben, nichtabgegeben, entschuldigt, ungültig
    non votant, nonvotant, absente, excusé
    abstención, abstencion, abstenção, ausente, no vota
    astenuto, assente, non ha votato, in missione
    onthouding, afwezig, niet deelgenomen
    avstår, frånvarande, fravær, ikke til stede, hverken for eller imod, fjarverandi, greiðir ekki atkvæði
    tyhjä, tyhjää, poissa
    wstrzymał się, nieobecny, zdržel se, nepřítomen, воздержался, утримався"""


def _words_in(lines: str) -> list[str]:
    return [word.strip().casefold() for word in re.split("[,\n]", lines)]


_SIGN_WORDS = dict.fromkeys(_words_in(_YES), 1.0) | dict.fromkeys(_words_in(_NO), -1.0)
_NOT_VOTING_WORDS = set(_words_in(_NOT_VOTING))
_MISSING = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "\\n"}
_MINUSES = str.maketrans("\u2212\u2013\u2012\u2010\u2011\uff0d", "------")
_NUMBER = re.compile(r"[-+]?(?:(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?|inf|infinity)")
_NEGATIVE_IN_ACCOUNTS = re.compile(r"\(([\d.,]+)\)|([\d.,]+)-")
_DEGREES = "strongly|somewhat|slightly|mostly|rather|completely|totally|fully|tend to"
_DEGREE = re.compile(f"^({_DEGREES}) | ({_DEGREES})$")
_KINDS_OF_ANSWER = {"true": 1, "false": 1, "agree": 2, "disagree": 2}
_JOINERS = re.compile(r"(?<=\w)[-_ ]+(?=\w)")


def fold(text: str) -> str:
    """The form in which texts are compared: trimmed, without case, and with a plain minus."""
    return text.strip().casefold().translate(_MINUSES)


def as_words(text: str) -> str:
    """Folded, and with a space in place of each dash or underscore between words."""
    return _JOINERS.sub(" ", fold(text))


def number_in(text: str) -> float:
    """The number that a text spells, or NaN."""
    word = fold(text)
    if booked := _NEGATIVE_IN_ACCOUNTS.fullmatch(word):
        word = "-" + (booked[1] or booked[2])
    return float(word.replace(",", ".")) if _NUMBER.fullmatch(word) else nan


def sign_of_word(text: str) -> float:
    """1 for a word that means yes, -1 for one that means no, and otherwise NaN."""
    return _SIGN_WORDS.get(_without_degree(text), nan)


def kind_of_answer(text: str) -> int:
    """1 for a word that states a fact, 2 for one that states an opinion, and 0 for any other."""
    return _KINDS_OF_ANSWER.get(_without_degree(text), 0)


def _without_degree(text: str) -> str:
    return _DEGREE.sub("", as_words(text))


def means_not_voting(text: str) -> bool:
    return as_words(text) in _NOT_VOTING_WORDS


def is_missing(text: str) -> bool:
    return fold(text) in _MISSING


def means_no_edge(text: str) -> bool:
    return is_missing(text) or means_not_voting(text)


def plain_sign(text: str) -> float:
    """The number that a text spells, or 1 or -1 for a word for a sign, or NaN."""
    number = number_in(text)
    return sign_of_word(text) if isnan(number) else number


def is_sign(text: str) -> bool:
    return plain_sign(text) in (1, -1, 0)


def is_sign_or_no_edge(text: str) -> bool:
    return is_sign(text) or means_no_edge(text)


def is_value(text: str) -> bool:
    return not isnan(plain_sign(text))


def is_whole(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) <= 30
