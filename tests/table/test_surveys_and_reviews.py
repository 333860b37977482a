"""Tables as survey tools and review sites write them."""

import pandas as pd
import pytest

import brute
import sbc
from tables import VOTES, answered, counts, edges_in, question, read, text_of

ANSWERS = {(str(90 + u), f"q{v}"): s for (u, v), s in brute.random_edges(1, 14, 8, 1, 0.6).items()}


def wide(cell, extra="", of_row=lambda row: ""):
    rows, columns = (list(dict.fromkeys(side)) for side in zip(*ANSWERS, strict=True))
    lines = [
        ",".join([u, *(cell(u, v, ANSWERS[u, v]) for v in columns)]) + of_row(int(u)) for u in rows
    ]
    return "\n".join([",".join(["id", *columns]) + extra, *lines]) + "\n"


def test_a_wide_stata_file_keeps_its_codes():
    frame = pd.Series(ANSWERS).map({1: 2, -1: 4}).unstack().rename_axis("id").reset_index()
    labels = {name: {2: "Agree", 4: "Disagree"} for name in frame.columns[1:]}
    frame.to_stata("survey.dta", write_index=False, value_labels=labels)
    for rule in ("1-2", "<=2", "agree"):
        assert brute.edges_of(sbc.read("survey.dta", positive=rule)) == ANSWERS


def test_the_advice_for_a_code_spares_the_vertex_of_that_number():
    text = wide(lambda u, v, s: "99" if (u, v) == ("90", "q0") else str(3 + s * (1 + int(u) % 2)))
    assert len(answered(text, {"missing": "99.0"}, positive=">=4")) == len(ANSWERS) - 1
    assert "'99'. To leave out only signs, write 99.0." in " ".join(
        read(text, positive=">=4", missing="99").notes
    )


def test_columns_that_answer_another_kind_of_question_are_asked_about():
    text = wide(
        lambda u, v, s: ("Agree" if s > 0 else "Disagree") + " strongly" * (int(u) % 2),
        ",Finished,Smoker",
        lambda row: f",True,{'Yes' if row % 3 else 'No'}",
    )
    assert answered(text, {"ignore_columns": "Finished,Smoker"}) == ANSWERS


def test_a_column_with_many_abstentions_is_kept():
    def cell(u, v, sign):
        abstains = (v == "q1" and int(u) % 2) or (u == "90" and v in ("q2", "q3"))
        return "A" if abstains else "YN"[sign < 0]

    assert read(wide(cell), positive="Y", negative="N").n_right == 8


def test_the_three_header_rows_of_qualtrics():
    header, rest = wide(lambda u, v, s: str(3 + s * (1 + int(u) % 2))).split("\n", 1)
    texts = ",".join(f"How about {at}?" for at in range(9))
    ids = ",".join(f'"{{""ImportId"":""QID{at}""}}"' for at in range(9))
    assert edges_in(f"{header}\n{texts}\n{ids}\n{rest}", positive="4,5") == ANSWERS


@pytest.mark.parametrize("code", [-1, -9])
def test_a_negative_code_under_a_scale_is_no_weight(code):
    text = text_of("user,item,rating", lambda at, u, v, s: f"{u},{v},{at % 6 or code}")
    assert f"'{code}' at line 2 may be a code for no answer" in str(question(text))


def test_merged_cells_are_not_offered_to_be_left_out():
    merged = text_of("member,bill,vote", lambda at, u, v, s: f"{u},{'' if at % 4 else v},{s}")
    assert "missing" not in question(merged).flags


def test_a_name_in_two_columns_is_asked_about():
    text = text_of(
        "first_name,last_name,bill,vote",
        lambda at, u, v, s: f"f{int(u[1:]) % 3},l{int(u[1:]) // 3},{v},{s}",
    )
    assert counts(answered(text, {"columns": "first_name+last_name,bill,vote"})) == counts(VOTES)


@pytest.mark.parametrize(
    ("header", "row", "options"),
    [
        (
            "review_id,user_id,business_id,stars,useful,funny",
            "r{at},{u},{v},{stars},1,2",
            {"positive": ">=4"},
        ),
        ("overall,vote,reviewerID,asin", "{stars},{at},{u},{v}", {"positive": ">=4"}),
        ("roll_call_id,people_id,vote,vote_desc", "{v},{u},{code},{word}", {}),
    ],
)
def test_layouts_of_reviews_and_state_votes(header, row, options):
    def line(at, u, v, s):
        return row.format(
            at=at, u=u, v=v, stars=3 + 2 * s, code=1 + (s < 0), word=("Yea", "Nay")[s < 0]
        )

    assert edges_in(text_of(header, line), **options) == VOTES
