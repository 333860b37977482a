"""Finds the left, right and sign columns of an edge list, where no flag or known layout names them.

The plain reading takes the columns in their order, or by their names. If there are spare columns,
it is held against their profile. Should it fail, and exactly one other reading is possible, that one
is taken. Otherwise the user is asked.
"""

from itertools import combinations, compress

from sbc.common.read_log import ReadLog
from sbc.errors import Doubt, InputError, listed, plural, quoted
from sbc.table.options import ReadOptions
from sbc.table.roles.column_names import (
    ROW_NUMBER_NAMES,
    UNNAMED,
    Header,
    Roles,
    named_sides,
    named_sign_columns,
)
from sbc.table.roles.profile import Profile, SignLikeness
from sbc.table.signs.words import as_words, fold, is_sign_or_no_edge, is_value, is_whole
from sbc.table.table import Body, Declared, texts_in

_FEWEST_ROWS = 4  # for a biclique, and so for a profile to say anything
_MOST_PROFILED, _MOST_SIDES, _MOST_JOINED = 40, 12, 2
_ASK = "Choose with --columns LEFT,RIGHT,SIGN."


class RoleFinder:
    def __init__(self, body: Body, declared: Declared, options: ReadOptions, log: ReadLog) -> None:
        self._header, self._options, self._log = Header(body.names, body.width), options, log
        named = named_sign_columns(body.names) if declared.sign is None else [declared.sign]
        self._rival_names = named if len(named) > 1 else []
        self._named_sign = named[0] if named else None
        usable = _usable_columns(body, self._named_sign, declared, log)
        self._named_sides = (
            declared.sides
            or (body.names and named_sides(body.names, usable, self._named_sign))
            or None
        )
        others = [at for at in usable if at != self._named_sign or len(usable) == 2]
        sides = self._named_sides or others[:2]
        if len(sides) < 2:
            raise InputError(
                f"Line {body.rows[0].line} has one column: {quoted(body.rows[0].fields[-1])}. An edge "
                "needs left, right and sign. If they are there, name the separator with --separator."
            )
        signs = [
            at
            for at in [*named[:1], *sorted(usable, key=lambda at: at < max(sides))]
            if at not in sides
        ]
        self.plain = Roles((sides[0],), (sides[1],), tuple(signs[:1]))
        self._spare = [at for at in usable if at not in self.plain.columns]
        self.profiled = sorted({*usable[:_MOST_PROFILED], *named, *self.plain.columns})
        """The columns that a profile must cover."""

    @property
    def needs_profile(self) -> bool:
        return bool(self._spare or self._rival_names)

    def is_cleared_by(self, first_rows: Profile) -> bool:
        """Whether the first rows alone show that the plain reading is sound."""
        (left,), (right,), _ = self.plain
        return first_rows.can_hold_biclique(left, right) and not self._objection(first_rows)

    def _objection(self, profile: Profile) -> str:
        """Why the plain reading cannot be taken as it is, or nothing."""
        if self._rival_names:
            first, second = map(self._header.shown, self._rival_names[:2])
            return f"The columns {first} and {second} could both be the sign."
        return self._objection_to_sides(profile) or self._objection_to_sign(profile)

    def choose(self, profile: Profile | None) -> Roles:
        """Without a profile, it takes the plain reading."""
        objection = self._objection(profile) if profile else ""
        roles = self.plain
        if profile and objection:
            roles = self._only_other_reading(profile, objection)
        self._note(roles)
        return roles

    def _objection_to_sides(self, profile: Profile) -> str:
        if self._named_sides:
            return ""
        (left,), (right,), sign = self.plain
        names = " and ".join(map(self._header.shown, (left, right)))
        in_front = any(at < max(sign, default=0) for at in self._spare)
        for side in (left, right):
            if in_front and self._header.is_time(side):
                return f"{self._header.shown(side)} may describe the row, or be one of its sides."
        if profile.size < _FEWEST_ROWS:
            return ""
        if not profile.can_hold_biclique(left, right):
            has_rival = len(self._spare) > 2 or self._best_sides(
                profile, self._best_sign(profile)[0]
            )
            return f"With {names} as the sides, there could be no biclique." if has_rival else ""
        repeats = profile.repeats([left, right])
        is_expected = (self._options.duplicates or self._options.latest) and not in_front
        if not repeats or is_expected:
            return ""
        # Repeats are fine in themselves. They count against a reading only if another has far fewer.
        better = self._best_sides(profile, self._best_sign(profile)[0])
        if better is None or 4 * profile.repeats([*better[0], *better[1]]) > repeats:
            return ""
        differing = (
            repeats - profile.repeats([left, right, *sign])
            if not self._options.ignores_signs
            else 0
        )
        is_plain_pair = len(better[0]) == len(better[1]) == 1
        if (is_plain_pair and repeats >= 0.1) or (
            differing >= 0.05 and not self._options.duplicates
        ):
            return f"The columns {names} do not identify a row, and others do."
        return ""

    def _objection_to_sign(self, profile: Profile) -> str:
        if not self.plain.sign or profile.size < _FEWEST_ROWS:
            return ""
        if self._options.ignores_signs and not self._options.has_rule:
            return ""
        (sign,) = self.plain.sign
        own, name = profile.sign_likeness(sign), self._header.shown(sign)
        rivals = [at for at in self._spare if at in self.profiled and not self._header.is_time(at)]
        best = max(rivals, key=profile.sign_likeness, default=None)
        if best is None or not (theirs := profile.sign_likeness(best)):
            return ""
        if profile.is_constant(sign):
            return f"{name} never changes, so {self._header.shown(best)} may be the sign."
        is_beaten = own < theirs == SignLikeness.SIGNS or own == theirs == SignLikeness.ZERO_AND_ONE
        if is_beaten and self._named_sign is None:
            return f"Either {name} or {self._header.shown(best)} could be the sign."
        return ""

    def _only_other_reading(self, profile: Profile, objection: str) -> Roles:
        sign, is_sure = self._best_sign(profile)
        sides = self.plain[:2] if self._named_sides else self._best_sides(profile, sign)
        if sides is None or (
            profile.repeats([*sides[0], *sides[1]]) > 0.5 and not self._named_sides
        ):
            raise Doubt(
                f"{objection} {_ASK} If the table is a matrix, use --format matrix.",
                format="matrix",
            )
        roles = Roles(*sides, sign)
        ends = [*roles.left, *roles.right]
        varying = [at for at in self.profiled if 1 < profile.distinct(at) < profile.size]
        # Any other column that varies could be a part of a name, as the congress is of a roll call's.
        is_only = (
            len(ends) == 2 and set(varying) <= set(roles.columns) and not profile.repeats(ends)
        )
        if is_sure and is_only and not min(ends) < sign[0] < max(ends):
            return roles
        raise Doubt(f"{objection} {_ASK}", columns=self._header.spelt_roles(roles))

    def _best_sign(self, profile: Profile) -> tuple[tuple[int, ...], bool]:
        """The likeliest sign, and whether it has no rival."""
        named = self._named_sign
        if named is not None and not self._rival_names and not profile.is_constant(named):
            return (named,), True
        candidates = self._rival_names or [
            at for at in self.profiled if at not in (self._named_sides or ())
        ]
        # One of the first two columns is the sign only if it plainly holds signs.
        first_two = (*self.plain.left, *self.plain.right)
        is_plain = [
            at not in first_two or profile.sign_likeness(at) == SignLikeness.SIGNS
            for at in candidates
        ]
        candidates = list(compress(candidates, is_plain)) or candidates
        top = max(map(profile.sign_likeness, candidates))
        best = [at for at in candidates if profile.sign_likeness(at) == top]
        if top == SignLikeness.ZERO_AND_ONE:
            for yes, no in combinations(best, 2):
                if profile.both_set(yes, no) <= 0.15:
                    return (yes, no), False
        if top == SignLikeness.FEW_VALUES or not top:  # a side can have few values too
            likeliest = max(reversed(best), key=self._header.hints_at_sign)
            return self.plain.sign if not top else (likeliest,), False
        is_sure = top == SignLikeness.SIGNS and len(best) == 1 and named is None
        return self.plain.sign if {*self.plain.sign} & {*best} else (best[-1],), is_sure

    def _best_sides(
        self, profile: Profile, sign: tuple[int, ...]
    ) -> tuple[tuple[int, ...], tuple[int, ...]] | None:
        """The columns that identify a row best. Of equally good ones, those with the fewest values."""
        free = [at for at in self.profiled if at not in sign and profile.may_be_side(at)][
            :_MOST_SIDES
        ]
        plain = [at for at in free if not self._header.is_time(at)]
        pairs = [pair for pair in combinations(plain, 2) if profile.can_hold_biclique(*pair)]
        if not pairs:
            return None
        best = min(
            pairs,
            key=lambda pair: (
                profile.repeats(pair),
                profile.distinct(pair[0]) * profile.distinct(pair[1]),
            ),
        )
        return self._with_qualifiers(profile, best, [at for at in free if at not in best])

    def _with_qualifiers(
        self, profile: Profile, pair: tuple[int, int], free: list[int]
    ) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """Joins a column such as the congress to the side whose numbers start again in each."""
        few = [at for at in free if profile.distinct(at) <= min(map(profile.distinct, pair))]
        for count in range(1, _MOST_JOINED + 1) if profile.repeats(pair) else ():
            for extra in combinations(few, count):
                if not profile.repeats([*pair, *extra]):

                    def growth(
                        side: int, extra: tuple[int, ...] = extra
                    ) -> tuple[bool, float, bool, int]:
                        more = profile.combinations([side, *extra]) / profile.combinations([side])
                        own, theirs = (
                            as_words(self._header.name(at)).split() for at in (side, extra[-1])
                        )
                        are_parts = own[1:] == theirs[1:] == ["name"]  # as first and last name are
                        return are_parts, more, profile.holds_numbers(side), -abs(side - extra[-1])

                    alone, joined = sorted(pair, key=growth)
                    return (alone,), tuple(sorted([joined, *extra]))
        return (pair[0],), (pair[1],)

    def _note(self, roles: Roles) -> None:
        header, notes = self._header, self._log.notes
        (left,), (right,), sign = roles
        spare = sorted({*self._spare, *self.plain.columns} - {*roles.columns})
        if left > right or any(at < max(roles.columns) for at in spare):
            if header.names:
                notes.append(
                    f"Took the column {header.shown(left)} as left, and {header.shown(right)} as right."
                )
            else:
                notes.append(f"Took the columns as {header.described(roles)}.")
        if spare:
            self._log.facts["Ignored"] = plural(len(spare), "column")
        if spare and sign and self._named_sign is None:
            if len(header.names) > spare[-1]:
                ignored = listed(map(header.name, spare))
                notes.append(
                    f"Took the column {header.shown(sign[0])} as the sign, and ignored {ignored}."
                )
            elif spare[-1] > max(roles.columns):
                notes.append(f"Ignored the columns after column {max(roles.columns) + 1}.")


def _usable_columns(body: Body, sign: int | None, declared: Declared, log: ReadLog) -> list[int]:
    """Those that are not empty, and do not number the rows."""
    header = Header(body.names, body.width)
    usable = [at for at in range(body.width) if header.name(at) or any(texts_in(body.rows, at))]
    while len(usable) > 2 and not declared.sides and _holds_row_numbers(usable, header, sign, body):
        log.note(
            "Skipped", "row numbers", f"Column {usable.pop(0) + 1} holds row numbers: ignored."
        )
        if not body.names:
            break
    return usable


def _holds_row_numbers(usable: list[int], header: Header, sign: int | None, body: Body) -> bool:
    texts = texts_in(body.rows, usable[0])
    numeric = all(map(is_whole, texts))
    if header.names:
        name = fold(header.name(usable[0]))
        room_for_edge = len(usable) > 3 and sign != usable[2]
        distinct = 10 * len(set(texts)) > 4 * len(texts)
        if name in UNNAMED:
            return numeric or (room_for_edge and distinct)
        return name in ROW_NUMBER_NAMES and room_for_edge and distinct
    if not numeric or len(usable) < 4 or not _counts_rows([int(text) for text in texts]):
        return False
    third, fourth = (texts_in(body.rows, column) for column in usable[2:4])
    if all(map(is_sign_or_no_edge, third)):
        return False
    if all(map(is_sign_or_no_edge, fourth)) or not any(map(is_value, third)):
        return True
    raise Doubt(
        f"Column {usable[0] + 1} counts the rows, so it may be row numbers or the left side. "
        "Choose with --columns 2,3,4 or --columns 1,2,3.",
        columns="2,3,4",
    )


def _counts_rows(numbers: list[int]) -> bool:
    """Whether they go up by one from 0 or 1. Joined files start again now and then."""
    restarts = [b for a, b in zip([-2, *numbers], numbers, strict=False) if b != a + 1]
    return set(restarts) <= {0, 1} and 4 * len(restarts) <= len(numbers)
