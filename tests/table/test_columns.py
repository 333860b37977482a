"""Which columns are the sides and the sign: the right ones, or one question that leads to them."""

import pytest

from tables import VOTES, answered, counts, edges_in, question, read, text_of


def number(name):
    return int(name[1:])


def term_and_roll(name):
    return "{},{}".format(*divmod(number(name), 4))


WITH_PARTY = "who,party,what,vote", lambda at, u, v, s: f"{u},p{number(u) % 2},{v},{s}"


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("term,who,what,vote", lambda at, u, v, s: f"7,{u},{v},{s}"),
        ("key,who,what,cast", lambda at, u, v, s: f"k{at},{u},{v},{s}"),
        ("who,what,directed,cast", lambda at, u, v, s: f"{u},{v},1,{s}"),
        ("who,what,origin,cast", lambda at, u, v, s: f"{u},{v},db,{'yes' if s > 0 else 'no'}"),
        ("who,what,sign,source", lambda at, u, v, s: f"{u},{v},{s},db{at % 3}"),
        ("who,what,when,vote", lambda at, u, v, s: f"{u},{v},{1700 + at // 2},{s}"),
        ("", lambda at, u, v, s: f"{u},{v},{s},{1700 + at}"),
        ("who,what,like", lambda at, u, v, s: f"{u},{v},{int(s > 0)}"),
        ("who,what,agree", lambda at, u, v, s: f"{u},{v},{'yes' if s > 0 else 'no'}"),
    ],
)
def test_a_single_reading_needs_no_flag(header, row):
    assert edges_in(text_of(header, row)) == VOTES


@pytest.mark.parametrize("options", [{}, {"duplicates": "last"}, {"unsigned": True}])
def test_the_one_reading_that_fits_is_offered_whole(options):
    expected = dict.fromkeys(VOTES, 1) if "unsigned" in options else VOTES
    assert answered(text_of(*WITH_PARTY), **options) == expected


@pytest.mark.parametrize(
    ("header", "row", "blanks", "columns"),
    [
        ("term,roll,who,cast", lambda at, u, v, s: f"{term_and_roll(v)},{u},{s}",
         "LEFT,RIGHT,SIGN", "who,term+roll,cast"),
        ("who,roll,vote,term", lambda at, u, v, s: f"{u},{number(v) % 4},{s},{number(v) // 4}",
         "LEFT,RIGHT,vote", "who,term+roll,vote"),
        ("who,house,roll,vote", lambda at, u, v, s: f"{u},h{number(u) % 2},{number(v)},{s}",
         "LEFT,RIGHT,vote", "who,roll,vote"),
        ("who,what,on,up,down", lambda at, u, v, s: f"{u},{v},1,{int(s > 0)},{int(s < 0)}",
         "who,what,SIGN", "who,what,up/down"),
        ("who,what,up,down", lambda at, u, v, s: f"{u},{v},{s > 0},{s < 0}",
         "who,what,SIGN", "who,what,up/down"),
        ("who,what,asked,cast", lambda at, u, v, s: f"{u},{v},{(-1) ** (at // 3)},{s}",
         "who,what,SIGN", "who,what,cast"),
        ("who,what,sign,cast", lambda at, u, v, s: f"{u},{v},1,{s}",
         "who,what,SIGN_COLUMN", "who,what,cast"),
    ],
)  # fmt: skip
def test_where_several_readings_fit_the_command_has_blanks(header, row, blanks, columns):
    text = text_of(header, row)
    assert question(text).flags["columns"] == blanks
    assert "is a blank" in str(question(text, columns=blanks))
    assert counts(answered(text, {"columns": columns})) == counts(VOTES)


def test_a_flag_of_one_and_zero_is_not_taken_for_the_sign_beside_stars():
    text = text_of("who,what,verified,stars", lambda at, u, v, s: f"{u},{v},{at % 2},{3 + 2 * s}")
    assert "In their order, they are who,what,verified." in str(question(text))


def test_a_column_that_is_constant_only_in_the_first_rows_is_not_passed_over():
    rows = (
        f"{term},{roll},m{term}-{who},{1 - 2 * (who % 2)}\n"
        for term in (1, 2)
        for roll in range(900)
        for who in range(99)
    )
    assert "--columns" in str(question("term,roll,who,vote\n" + "".join(rows)))


@pytest.mark.parametrize("header", ["", "a,b,c", "400,2,800"])
def test_a_list_that_is_sorted_by_its_second_column_is_no_matrix(header):
    edges = {(str(u), str(v)): 1 - 2 * (u * (v + 1) % 3 == 0) for v in range(2) for u in range(400)}
    assert edges_in(text_of(header, lambda at, u, v, s: f"{u},{v},{s}", edges)) == edges


def test_joined_columns():
    text = "a,b,c,a+b,s\nx,y+z,k,h,1\nx+y,z,k,h,-1\n"
    assert read(text, columns="c,1+2,s").right_labels == ["x+'y+z'", "'x+y'+z"]
    assert read(text, columns="a,a+b,s").right_labels == ["h"]
    assert "no column 'q'" in str(question(text, columns="c,a+q,s"))
    assert "lacks a right name" in str(question("a,b,c,s\nx,,k,1\n", columns="c,a+b,s"))


def test_a_sign_in_two_columns():
    text = "u,v,ja,nein\na,x,1,0\na,y,0,1\nb,x,1,1\nb,y,0,0\nc,x,x,\n"
    assert edges_in(text, columns="u,v,ja/nein") == {("a", "x"): 1, ("a", "y"): -1, ("c", "x"): 1}
    assert "'7' at line 7 is neither" in str(question(text + "c,y,7,0\n", columns="u,v,ja/nein"))


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("term>=10", "bc"),
        ("term = 9.0", "a"),
        (["term>9", "term<11"], "b"),
        ("house!=upper", "bd"),
        ("house='upper'", "ac"),
        ("day<2024-02-10", "ab"),
        ("5<=2024-02-01", "ab"),
    ],
)
def test_where(where, kept):
    text = "u,v,sign,term,day,house\na,x,1,9,2024-01-31,upper\nb,x,1,10,2024-02-01,lower\n"
    text += "c,x,1,11,2024-11-01,upper\nd,x,1,,,lower\n"
    assert "".join(read(text, where=where).left_labels) == kept


@pytest.mark.parametrize(
    ("where", "words"),
    [
        ("__import__('os')", "not a condition"),
        ("trem=9", "Did you mean 'term'"),
        ("term>99", "No row is left"),
        ("house=uper", "Did you mean 'upper'"),
        ("house>3", "cannot place 'upper'"),
        ("term>9 or 1", "needs a number"),
        ("term>1,200", "1200 or 1.2"),
    ],
)
def test_a_bad_condition(where, words):
    assert words in str(question("u,v,sign,term,house\na,x,1,9,upper\n", where=where))


@pytest.mark.parametrize(
    ("early", "late"),
    [
        ("9", "10"), ("1700000000000000001", "1700000000000000002"), ("2023-12-31", "2024-01-01 08:00"),
        ("31/12/2023", "01/02/2024"), ("12/31/2023", "01/02/2024"), ("02.01.2024", "01.02.2024"),
        ("2024-01-01T12:00+05:00", "2024-01-01T09:00Z"), ("Dec 3, 2023", "1 January 2024"),
    ],
)  # fmt: skip
def test_latest(early, late):
    text = f'u,v,sign,at\na,x,-1,"{late}"\na,x,1,"{early}"\nb,x,1,"{early}"\nb,x,pass,"{late}"\n'
    assert edges_in(text, latest="at") == {("a", "x"): -1}


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ("01/02/2024", "02/01/2024", "could be the day"),
        ("5", "soon", "neither a number nor"),
        ("5", "5", "same time"),
    ],
)
def test_times_that_settle_nothing(first, second, words):
    assert words in str(question(f"u,v,sign,at\na,x,1,{first}\na,x,-1,{second}\n", latest="at"))


def test_a_row_without_a_sign_takes_part_only_in_a_choice_by_order():
    text = "a,x,yes\na,x,pass\nb,x,pass\nb,x,no\n"
    assert edges_in(text, duplicates="last") == {("b", "x"): -1}
    assert edges_in(text, duplicates="first") == {("a", "x"): 1}
    assert edges_in(text) == edges_in(text, duplicates="drop") == {("a", "x"): 1, ("b", "x"): -1}
    assert "2 edges with a sign in one row and none in another" in " ".join(read(text).notes)


def test_all_that_is_open_is_asked_at_once(run, tmp_path):
    def row(at, u, v, sign):
        return f"{u},p{number(u) % 2},{v},{3 + 2 * sign}"

    (tmp_path / "my votes.csv").write_text(text_of("who,party,what,rating", row))
    lines = run("count", "my votes.csv", "--quiet", status=2).stderr.splitlines()
    assert lines[2].split() == ["1", "who", "9", "m0,", "m1,", "m2,", "m3,", "..."]
    assert [line.split()[0] for line in lines[-4:-2]] == ["value", "rows"]
    flags = "--columns who,what,rating --positive VALUES --negative VALUES"
    assert lines[-1] == f"  sbc count 'my votes.csv' --quiet {flags}"
    text = text_of("who,what,rating", lambda at, u, v, s: f"{u},{v},{3 + 2 * s}")
    text += ",b1,5\nm9,b1,5\nm9,b1,1\n"
    filled = {"positive": "5", "negative": "1", "duplicates": "drop"}
    assert answered(text, filled) == VOTES


@pytest.mark.parametrize("code", [lambda s: s, lambda s: 3 + 2 * s], ids=["signs", "ratings"])
def test_duplicates_is_never_offered_for_a_wrong_key(code):
    error = question(
        text_of("who,party,vote", lambda at, u, v, s: f"{u},p{number(u) % 2},{code(s)}")
    )
    assert "--duplicates" not in str(error)
    assert error.flags["columns"] == "LEFT,RIGHT,vote"


def test_a_name_with_and_without_a_decimal_zero_is_noted():
    assert "'7' and '7.0' count as two vertices." in read("7,x,1\n7.0,y,-1\n").notes


@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1)], ids=["after", "before"])
def test_a_yes_or_no_beside_stars_is_asked_about(order):
    def row(at, u, v, sign):
        return ",".join([u, v, *[str(3 + 2 * sign), "YN"[at % 3 == 0]][order]])

    text = text_of(",".join(["who", "what", *["stars", "verified"][order]]), row)
    assert question(text).flags["columns"] == "who,what,SIGN"


def test_a_first_row_of_rare_words_is_no_second_header():
    text = text_of("who,what,title,genre,vote", lambda at, u, v, s: f"{u},{v},T{v},G,{s}")
    header, rest = text.split("\n", 1)
    assert read(f"{header}\nm0,rare,Rare,Odd,1\n{rest}").n_edges == len(VOTES) + 1


def test_no_row_is_offered_up_for_an_empty_part_of_its_name():
    text = text_of("who,bill,part,vote", lambda at, u, v, s: f"{u},{v},{'a' * bool(at)},{s}")
    assert question(text, columns="who,bill+part,vote").flags == {}
