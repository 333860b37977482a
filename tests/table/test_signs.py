"""Which values are which sign."""

import random

import pytest

from tables import answered, edges_in, question, read


def text_of(values, separator="\t"):
    return f"u{separator}v{separator}sign\n" + "".join(
        separator.join((f"u{at}", "x", f'"{value}"')) + "\n" for at, value in enumerate(values)
    )


def signs_of(values, separator="\t", **options):
    """+, - or . for each value."""
    edges = edges_in(text_of(values, separator), **options)
    return "".join(".+-"[edges.get((f"u{at}", "x"), 0)] for at in range(len(values)))


@pytest.mark.parametrize(
    ("values", "options", "signs"),
    [
        (["Aye", "Yea", "No", "Nay", "Not Voting", "Present"], {}, "++--.."),
        (["for", "against", "agree", "disagree", "pass", "did_not_vote"], {}, "+-+-.."),
        (["Ja", "Nein", "Enthaltung", "pour", "contre", "Sí", "Não", "non-votant"], {}, "+-.+-+-."),
        (["yes", "no", "abstain"], {"neutral": "negative"}, "+--"),
        (["yes", "no", "abstain"], {"positive": "yes"}, "+--"),
        (["yes", "no", "abstain"], {"unsigned": True}, "++."),
        (["5", "1", "absent"], {"positive": ">3"}, "+-."),
        (["1", "3", "4", "6", "9", "2.5"], {"positive": "1-3", "negative": "4-6"}, "++--.+"),
        (["-3", "-1", "0", "2"], {"positive": "1..3", "negative": "-3--1"}, "--.+"),
        (["a|b", "b; c", "c", "ab", "a|c"], {"positive": "a", "negative": "c"}, "+--.."),
        (["4", "99.0", "NULL", "", "-2"], {"missing": "99,NULL"}, "+...-"),
        (["4", "99", "1"], {"positive": "4-99"}, "++-"),
        (["1,200", "250", "1,000,000", "50"], {"positive": ">=100"}, "+++-"),
        (["1,200", "99.5"], {"positive": ">=100"}, "+-"),
        (["1,200", "3,5"], {"positive": ">=3"}, "-+"),
        (["1,200", "250", "3"], {"positive": ">=100", "decimal": "point"}, "++-"),
        (["1.200", "250", "3,5"], {"positive": ">=100", "decimal": "comma"}, "++-"),
        (["1,200", "-3,400"], {}, "+-"),
        (["2.5", "(1.5)", "3-"], {}, "+--"),
        (["<0.1", ">10", "<5", "<=1", "0.5", "≥1"], {"positive": "<1", "negative": ">=1"}, "+-..+-"),
        (["Yes, often", "No, often", "Maybe"], {"positive": "Yes, often", "negative": "No, often"}, "+-."),
        (["1. Yes", "2. No", "-9. Refused"], {}, "+-."),
        (["1", "", "2"], {"positive": "1", "negative": "2"}, "+.-"),
    ],
)  # fmt: skip
def test_signs(values, options, signs):
    assert signs_of(values, **options) == signs


def test_semicolons_go_with_a_decimal_comma():
    assert signs_of(["4,125", "3,500"], ";", positive=">=4") == "+-"
    assert "1,200" in str(question(text_of(["1,200", "250"], ";"), positive=">=100"))


@pytest.mark.parametrize(
    ("values", "options", "words"),
    [
        (["-7.5", "8.25", "99"], {}, "'99' at line 4.*--missing"),
        (["1", "5", "3", "-999"], {"positive": ">=4"}, "'-999' at line 5.*--missing"),
        (["1", "5", "98", "99"], {"positive": ">=4", "missing": "99"}, "'98'.*missing='99,VALUES'"),
        (["1", "-1", "9"], {}, "'9'.*--missing"),
        (["1,200", "250"], {"positive": ">=100"}, "'1,200' could be 1200 or 1.2"),
        (["1200", "250"], {"positive": ">=1,000"}, "'1,000' could be 1000 or 1"),
        (["a", "b"], {"positive": "c", "negative": "d"}, "leave no edge"),
    ],
)
def test_refused(values, options, words):
    with pytest.raises(ValueError, match=words):
        signs_of(values, **options)


@pytest.mark.parametrize(
    "values",
    [
        "1 6 9", "1 2 3 4 5", "Aye No Teller", "yes no 3", "1 2 -1", "1 2 -8 -9", "1 2 3 4 -1 -2",
        "0 1 -9", "1 5 -8 -9", "1 2 3 4 5 -1 -7 -8 -9", "1 2 8 9 -1", "0.5 1.5 2 3.5 4 5 -1",
    ],
)  # fmt: skip
def test_meaning_is_never_guessed(values):
    error = question(text_of(values.split()))
    assert error.flags == {"positive": "VALUES", "negative": "VALUES"}
    assert {row[0] for row in error.questions[0].evidence[1:]} == {*values.split()}
    for flags in (error.flags, {"positive": "1", "negative": "VALUES"}, {"missing": "9,VALUES"}):
        assert "is a blank" in str(question(text_of(values.split()), **flags))


@pytest.mark.parametrize(
    "codes", ["1 2 3 4|-1 -2 -4", "0 1 2 3 4 5 6 7 8 9 10|-1 -2 -3 -5 -8", "1 3 5|-1 -2"]
)
def test_rare_numbers_below_a_short_scale_are_asked_about(codes):
    answers, refusals = map(str.split, codes.split("|"))
    assert "may be a code" in str(question(text_of(answers * 9 + refusals)))


def test_a_question_about_codes_below_zero_names_the_flags_for_weights():
    assert "--positive '>0' --negative '<0'" in str(question(text_of(["1", "2", "-1"])))
    assert (
        answered(text_of(["1", "2", "-1"]), {"positive": ">0", "negative": "<0"})["u2", "x"] == -1
    )


@pytest.mark.parametrize(
    ("top", "size"), [(2, 40), (3, 60), (5, 100), (10, 30), (10, 300), (99, 30)]
)
def test_a_scale_around_zero_is_no_question(top, size):
    for seed in range(20):
        values = random.Random(seed).choices([*range(-top, 0), *range(1, top + 1)], k=size)
        assert signs_of(values) == "".join("+-"[value < 0] for value in values)


def test_missing_names():
    text = "u,v,sign\na,x,1\nNULL,x,1\nb,,-1\n99.0,x,1\n"
    assert list(edges_in(text, missing="NULL,99")) == [("a", "x"), ("99.0", "x")]
    assert "'NULL' counts as a name" in " ".join(read(text, missing="").notes)
