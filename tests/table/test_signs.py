"""Which values are which sign."""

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
        (["1", "5", "98", "99"], {"positive": ">=4", "missing": "99"}, "'98'.*missing='99,98'"),
        (["1", "-1", "9"], {}, "'9'.*--missing"),
        (["1,200", "250"], {"positive": ">=100"}, "'1,200' could be 1200 or 1.2"),
        (["1200", "250"], {"positive": ">=1,000"}, "'1,000' could be 1000 or 1"),
        (["a", "b"], {"positive": "c", "negative": "d"}, "leave no edge"),
    ],
)
def test_refused(values, options, words):
    with pytest.raises(ValueError, match=words):
        signs_of(values, **options)


def test_a_suggested_rule_drops_no_known_vote():
    values = ["Aye", "Yea", "No", "Nay", "Teller", "Yea"]
    assert list(answered(text_of(values)).values()) == [1, 1, -1, -1, 1]
    assert question(text_of(list("16169216"))).remedy == {"positive": "1-3", "negative": "4-6"}
    assert question(text_of(list("123455"))).remedy == {"positive": ">=4"}


def test_the_note_names_the_commonest_dropped_values():
    notes = read(text_of(list("1699979")), positive="1", negative="6").notes
    assert "Dropped 5 edges with no sign: '9' (4), '7' (1)." in notes


def test_missing_names():
    text = "u,v,sign\na,x,1\nNULL,x,1\nb,,-1\n99.0,x,1\n"
    assert list(edges_in(text, missing="NULL,99")) == [("a", "x"), ("99.0", "x")]
    assert "'NULL' counts as a name" in " ".join(read(text, missing="").notes)
