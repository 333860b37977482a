"""Publishers' layouts, in made-up files with the headers that their documentation gives."""

import io

import pandas as pd

import brute
import sbc
from tables import edges_in, question, read

VOTEVIEW = """congress,chamber,rollnumber,icpsr,cast_code,prob
7,Senate,1,501,1,90.0
7,Senate,1,502,5,90.0
7,House,1,501,9,90.0
8,Senate,1,501,3,90.0
"""
NOTES = """noteId\traterParticipantId\tcreatedAtMillis\tversion\thelpful\tnotHelpful\thelpfulnessLevel
1354878281422675969\tA\t1\t1\t1\t0\t
1354878281422675969\tB\t2\t1\t0\t1\t
1354878281422675970\tA\t4\t2\t0\t0\tNOT_HELPFUL
1354878281422675970\tA\t3\t2\t0\t0\tHELPFUL
1354878281422675970\tB\t5\t2\t0\t0\tSOMEWHAT_HELPFUL
"""


def test_voteview_and_the_flags_that_override_it():
    expected = {("501", "7+Senate+1"): 1, ("502", "7+Senate+1"): -1, ("501", "8+Senate+1"): 1}
    assert edges_in(VOTEVIEW) == expected
    assert "Codes 1 to 3 are yea" in read(VOTEVIEW).notes[0]
    assert read(VOTEVIEW, positive="1").n_edges == 2
    assert read(VOTEVIEW, neutral="negative").n_negative == 2
    assert read(VOTEVIEW, columns="icpsr,congress,cast_code").right_labels == ["7", "8"]
    assert read(VOTEVIEW, columns="icpsr,congress+chamber,prob", positive=">50").n_edges == 4
    frame = pd.read_csv(io.StringIO(VOTEVIEW))
    assert list(brute.edges_of(sbc.SignedGraph.from_pandas(frame)).values()) == [1, 1, -1]


def test_community_notes_old_and_new():
    first, second = "1354878281422675969", "1354878281422675970"
    expected = {("A", first): 1, ("B", first): -1, ("A", second): -1}
    assert edges_in(NOTES) == edges_in(NOTES.replace("raterP", "p")) == expected
    assert edges_in(NOTES, neutral="positive") == expected | {("B", second): 1}
    assert edges_in(NOTES, duplicates="last")["A", second] == 1


def test_a_pass_in_polis_is_no_edge_even_where_nobody_disagrees():
    text = "timestamp,datetime,comment-id,voter-id,vote\n2,x,0,0,0\n1,x,0,0,1\n3,x,1,0,1\n"
    assert edges_in(text) == {("0", "1"): 1}
    matrix = (
        "participant,xid,group-id,n-comments,n-votes,n-agree,n-disagree,0,1\n5,a,0,1,2,1,0,0,1\n"
    )
    assert edges_in(matrix) == {("5", "1"): 1}


def test_omnipath_with_words_for_true_and_false():
    text = "source,target,source_genesymbol,is_directed,is_stimulation,is_inhibition\n"
    text += "P1,P2,A,True,True,False\nP2,P1,B,True,False,True\nP1,P3,A,True,True,True\n"
    assert edges_in(text) == {("P1", "P2"): 1, ("P2", "P1"): -1}


def test_a_value_that_the_layout_does_not_have_is_refused():
    assert "'yea' at line 2 does not occur in Voteview" in str(
        question(VOTEVIEW.replace("501,1,", "501,yea,"))
    )
    assert read(VOTEVIEW.replace("cast_code", "Cast Code")).n_edges == 3
