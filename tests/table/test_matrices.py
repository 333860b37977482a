"""Matrices whose columns are not all cells, or whose rows and columns lack names."""

import random

import pandas as pd
import pytest

import brute
from tables import answered, counts, edges_in, question, read

EDGES = {(f"m{u}", f"b{v}"): s for (u, v), s in brute.random_edges(5, 14, 9, 0.85, 0.55).items()}
MATRIX = pd.Series(EDGES).unstack().astype("Int64").rename_axis("member")
AGES = random.Random(1).choices(range(25, 75), k=14)
CODINGS = {
    "signs": ({1: 1, -1: -1}, {}),
    "words": ({1: "yes", -1: "no"}, {}),
    "codes": ({1: 1, -1: 6}, {"positive": "1-3", "negative": "4-6"}),
    "ratings": ({1: 4.5, -1: 1.5}, {"positive": ">3"}),
}


def coded(matrix, values):
    """Replace each sign by its value, a column at a time: pandas 2.0 has no DataFrame.map."""
    return matrix.astype(object).apply(lambda column: column.map(values.get))


@pytest.mark.parametrize("coding", CODINGS)
@pytest.mark.parametrize("place", [0, 4, 9])
@pytest.mark.parametrize("extra", [AGES, [1994] * 14, list("LR" * 7)], ids=["age", "term", "party"])
def test_a_column_that_is_unlike_the_others_is_never_a_vertex(coding, place, extra):
    values, options = CODINGS[coding]
    matrix = coded(MATRIX, values)
    matrix.insert(place, "extra", extra)
    filled = {"ignore_columns": "extra"} if options else {}
    assert answered(matrix.to_csv(), filled, **options) == EDGES
    assert edges_in(matrix.to_csv(), ignore_columns="extra", **options) == EDGES


def test_summary_columns_under_other_names():
    summary = {
        "group": [at % 2 for at in range(14)],
        "cast": MATRIX.count(axis=1),
        "agreed": (MATRIX > 0).sum(axis=1),
    }
    text = pd.concat([pd.DataFrame(summary, MATRIX.index), MATRIX], axis=1).to_csv()
    assert answered(text, {"ignore_columns": "2-3,agreed"}) == EDGES
    assert "'agreed'" in str(question(text, ignore_columns="2-3"))
    assert read(text, ignore_columns="2-3,", positive=">0").n_right == 10
    assert read(text, ignore_columns="", positive=">0").n_right == 12


def test_names_in_the_last_column():
    assert edges_in(MATRIX.assign(name=MATRIX.index).to_csv(index=False)) == EDGES


@pytest.mark.parametrize("header", [True, False])
def test_rows_without_names_are_numbered(header):
    text = (
        MATRIX.astype(object)
        .pipe(coded, {1: "y", -1: "n"})
        .fillna("?")
        .to_csv(index=False, header=header)
    )
    assert counts(answered(text)) == counts(EDGES)


def test_a_header_is_not_made_of_the_values_below_it():
    text = coded(MATRIX, {1: "A", -1: "B"}).to_csv(header=False)
    assert counts(answered(text, {"ignore_columns": ""}, positive="A")) == counts(EDGES)


def test_where_picks_rows_and_its_column_is_no_vertex():
    text = MATRIX.assign(age=AGES).to_csv()
    old = {name for name, age in zip(MATRIX.index, AGES, strict=True) if age >= 50}
    assert edges_in(text, format="matrix", where="age>=50") == {
        edge: s for edge, s in EDGES.items() if edge[0] in old
    }


def test_ignoring_what_is_not_there():
    assert "Did you mean 'b1'" in str(question(MATRIX.to_csv(), ignore_columns="bb1"))
    assert "1 to 10" in str(question(MATRIX.to_csv(), ignore_columns="2-11"))


@pytest.mark.parametrize("rows", [1, 5])
def test_a_matrix_whose_rows_are_longer_than_the_sample(rows):
    width = 450_000
    header = "name," + ",".join(f"column{at}" for at in range(width))
    text = "\n".join([header, *(f"m{row}" + ",1,-1" * (width // 2) for row in range(rows))])
    assert read(text).n_edges == rows * width


@pytest.mark.parametrize("upper", ["bill,A,A,B,B", ",A,,B,"], ids=["repeated", "merged"])
def test_several_header_rows(upper):
    rows = "".join(f"m{at},Y,N,{'YN'[at % 2]},Y\n" for at in range(6))
    graph = read(f"{upper}\nstage,first,last,first,last\n{rows}")
    assert graph.right_labels == ["A+first", "A+last", "B+first", "B+last"]
    graph = read(f"{upper}\nroll,1,2,1,2\n{rows}", header_rows=2)
    assert (graph.right_labels, graph.n_edges) == (["A+1", "A+2", "B+1", "B+2"], 24)


def test_a_first_column_of_answers_is_no_column_of_names():
    text = coded(MATRIX, {1: "often", -1: "never"}).to_csv(index=False)
    rules = {"format": "matrix", "positive": "often", "negative": "never"}
    assert counts(edges_in(text, **rules)) == counts(EDGES)


def test_a_gender_among_answers_is_asked_about():
    answers = pd.DataFrame({f"q{n}": random.Random(n).choices(range(1, 7), k=30) for n in range(6)})
    text = answers.assign(gender=[1, 2] * 15).rename(index="r{}".format).to_csv()
    assert "'gender'" in str(question(text, format="matrix", positive=">=4"))


def test_votes_in_front_of_a_text_column_are_not_dropped():
    matrix = MATRIX.copy()
    matrix.insert(2, "comment", [f"text {at}" for at in range(len(matrix))])
    assert answered(matrix.to_csv()) == EDGES


def test_a_quoted_text_of_several_lines():
    text = 'id,comment,q1,q2,q3\na,"fine, good, thanks\nbye",1,-1,1\nb,ok,1,1,-1\nc,ok,-1,1,1\n'
    assert read(text, ignore_columns="comment").n_edges == 9
