"""A folder of tables that are the parts of one graph."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import brute
import sbc
from commands import json_lines
from tables import VOTES

FRAME = pd.DataFrame(
    [(*edge, sign) for edge, sign in VOTES.items()], columns=["who", "what", "vote"]
)


@pytest.fixture
def parts():
    Path("parts").mkdir()
    return Path("parts")


def test_parts_of_any_format_with_their_columns_in_any_order(parts, run):
    FRAME[:0].to_csv(parts / "0.csv", index=False)
    FRAME[:20].to_csv(parts / "1.csv", index=False)
    FRAME[20:30].iloc[:, ::-1].to_csv(parts / "2.csv.gz", index=False, sep=";")
    FRAME[30:40].to_csv(parts / "3.csv", index=False, header=False)
    FRAME[40:].to_parquet(parts / "4.parquet")
    for name in ("README.md", "_SUCCESS", ".hidden", "5.csv"):
        (parts / name).write_text("" if name[0] in "_5" else "Hello")
    assert brute.edges_of(sbc.read(parts)) == VOTES
    done = run("bench", parts, "--algorithm", "fast", "--json")
    assert json_lines(done.stdout)[0]["count"] == str(brute.count(VOTES, 3, 3))


def test_signs_and_repeats_are_settled_over_all_parts(parts):
    (parts / "part10").write_text("a x 1\nb x -1\n")
    (parts / "part9").write_text("a x -1\na y 0\n")
    with pytest.raises(sbc.InputError, match="line 1 of part9 and the other at line 1 of part10"):
        sbc.read(parts, neutral="drop")
    assert brute.edges_of(sbc.read(parts, neutral="drop", duplicates="last")) == {
        ("a", "x"): 1,
        ("b", "x"): -1,
    }


def test_a_part_for_each_right_vertex(parts):
    for name, own in FRAME.assign(term=7)[["what", "term", "who", "vote"]].groupby("what"):
        own.to_csv(parts / name, index=False)
    assert brute.edges_of(sbc.read(parts)) == brute.transposed(VOTES)


def test_matrices_with_different_columns(parts):
    matrix = FRAME.pivot(index="who", columns="what", values="vote")
    matrix.iloc[:, :4].to_csv(parts / "early.csv")
    matrix.iloc[:, 4:].to_csv(parts / "late.csv")
    assert brute.edges_of(sbc.read(parts)) == VOTES


def test_each_part_checks_its_own_size_row(parts):
    (parts / "a").write_text("3 3 2\n1 1 1\n1 2 -1\n")
    (parts / "b").write_text("3 3 2\n2 1 1\n2 2 1\n")
    assert sbc.read(parts).n_edges == 4
    (parts / "b").write_text("3 3 3\n2 1 1\n2 2 1\n")
    with pytest.raises(sbc.InputError, match="b: Line 1 announces 3"):
        sbc.read(parts)


def test_another_table_in_the_folder_is_never_mixed_in(parts):
    FRAME.to_csv(parts / "a_votes.csv", index=False)
    (parts / "members.csv").write_text("who,party,age\nm1,red,1\n")
    with pytest.raises(
        sbc.InputError, match=r"members.csv: Its columns are not those of a_votes.csv.*--member"
    ):
        sbc.read(parts)
    assert brute.edges_of(sbc.read(parts, member="*votes*")) == VOTES


def test_a_dataset_wins_over_a_folder_of_its_name(run):
    Path("demo-votes").mkdir()
    assert "synthetic" in run("count", "demo-votes").stderr
    assert "folder with no table" in run("count", "./demo-votes", status=2).stderr


def write_roll_calls(folder):
    for name, own in FRAME.groupby("what"):
        (folder / name).mkdir()
        own[["who", "vote"]].to_csv(folder / name / "votes.csv", index=False)
        (folder / name / "about.txt").write_text("Hello")
    return {(u, f"{v}/votes.csv"): sign for (u, v), sign in VOTES.items()}


def test_a_file_for_each_roll_call(parts):
    expected = write_roll_calls(parts)
    assert brute.edges_of(sbc.read(parts, member="*.csv")) == expected
    graph = sbc.read(parts, member="*.csv", columns="who,file,vote", where="file!=b0/votes.csv")
    assert "b0/votes.csv" not in graph.right_labels


@pytest.mark.parametrize("kind", ["zip", "gztar"])
def test_a_pattern_picks_the_files_of_an_archive(parts, kind):
    expected = write_roll_calls(parts)
    archive = shutil.make_archive("packed", kind, parts)
    found = brute.edges_of(sbc.read(archive, member="*/votes.csv"))
    assert {(u, v.removeprefix("./")): sign for (u, v), sign in found.items()} == expected
    with pytest.raises(sbc.InputError, match=r"--member '\*\.csv'"):
        sbc.read(archive)


def test_a_question_about_a_folder_shows_its_kinds_of_file(parts):
    FRAME[:40].to_csv(parts / "votes_1.csv", index=False)
    FRAME[40:].to_csv(parts / "votes_2.csv", index=False)
    (parts / "members.csv").write_text("who,party,age\nm1,red,1\nm2,red,7\n")
    for options in ({}, {"columns": "who,what,vote"}):
        with pytest.raises(sbc.InputError) as caught:
            sbc.read(parts, **options)
        assert caught.value.flags == {"member": "PATTERN"}
        assert ("votes_1.csv", "2", "who, what, vote") in caught.value.questions[0].evidence


def test_a_matrix_for_each_sitting(parts):
    matrix = FRAME.pivot(index="who", columns="what", values="vote")
    for name, columns in (("a", slice(3)), ("b", slice(3, 7)), ("c", slice(7, 8))):
        matrix.iloc[:, columns].to_csv(parts / name)
    assert brute.edges_of(sbc.read(parts)) == VOTES
