"""Holds the plain reading of a list against its columns.

If it fails, and just one other reading fits, that one is taken or offered. Otherwise the columns are
shown, with blanks to fill in.
"""

from itertools import combinations

from sbc.common.read_log import ReadLog
from sbc.errors import Evidence, listed
from sbc.table.column_names import Header, Roles
from sbc.table.options import ReadOptions
from sbc.table.roles.edge_list import PlainReading, note_choice
from sbc.table.roles.profile import Profile, SignLikeness
from sbc.table.table import FILE_COLUMN

Pair = tuple[int, int]

_FEWEST_ROWS = 4  # for a biclique, and so for a profile to say anything
_MOST_SIDES, _LONGEST_KEY = 12, 4
_MANY_REPEATS, _MANY_CONFLICTS = 0.1, 0.05


class RoleCheck:
    def __init__(
        self, plain: PlainReading, header: Header, profile: Profile, options: ReadOptions
    ) -> None:
        self._plain, self._header, self._profile, self._options = plain, header, profile, options
        self._sides: Pair = plain.roles.left[0], plain.roles.right[0]
        self._spare = [at for at in plain.spare if at in profile.columns]

    def roles(self, evidence: Evidence, log: ReadLog) -> Roles:
        """A role that is in doubt has no columns."""
        to_sides, to_sign = self._objection_to_sides(), self._objection_to_sign()
        if not (to_sides or to_sign):
            note_choice(self._plain.roles, self._plain, self._header, log)
            return self._plain.roles
        sign = self._only_sign()
        if to_sign and not {*sign} & {*self._sides}:
            plain = self._plain.roles.sign
            has_rival = sign == plain or (not to_sides and any(map(self._may_be_ratings, plain)))
            sign = () if has_rival else sign
        are_sound = self._plain.are_sides_named or not (
            to_sides
            or {*sign} & {*self._sides}
            or self._profile.repeats(self._sides) >= _MANY_REPEATS
        )
        sides = self._sides if are_sound else self._only_sides(sign)
        roles = Roles(sides[:1], sides[1:], sign) if sides else Roles((), (), sign)
        if sides and sign and self._leaves_nothing_over(roles):
            note_choice(roles, self._plain, self._header, log)
            return roles
        if sides and not (are_sound or self._is_beyond_chance(sides)):
            roles = Roles((), (), sign)
        text = f"{to_sides or to_sign} Say which are left, right and sign with --columns."
        if not roles.left:
            text += self._about_key(sign) + " If each column is a vertex, use --format matrix."
        elif not sign and self._plain.roles.sign:
            text += f" In their order, they are {self._header.spelt_roles(self._plain.roles)}."
            text += " A sign may be in two columns of 1 and 0, as in YES/NO."
        log.ask(text, evidence, columns=self._header.spelt_roles(roles))
        return roles

    def _objection_to_sides(self) -> str:
        header, profile, options = self._header, self._profile, self._options
        sign = self._plain.roles.sign
        if self._plain.are_sides_named:
            return ""
        in_front = any(at < max(sign, default=0) for at in self._spare)
        for side in filter(header.is_time, self._sides if in_front else ()):
            return f"{header.shown(side)} may describe the row, or be one of its sides."
        if profile.size < _FEWEST_ROWS or not self._spare:
            return ""
        names = " and ".join(map(header.shown, self._sides))
        if not profile.can_hold_biclique(*self._sides):
            has_rival = len({*self._spare} - {FILE_COLUMN}) > 2 or self._pairs(self._only_sign())
            return f"With {names} as the sides, there could be no biclique." if has_rival else ""
        is_expected = (options.duplicates or options.latest) and not in_front
        if is_expected or not (repeats := profile.repeats(self._sides)):
            return ""
        # Repeats are fine in themselves. They count against a reading only if another has far fewer.
        others = self._only_sign()
        has_better = any(4 * profile.repeats(pair) <= repeats for pair in self._pairs(others))
        conflicts = repeats - profile.repeats([*self._sides, *sign])
        has_conflicts = conflicts >= _MANY_CONFLICTS and not (
            options.ignores_signs or options.duplicates
        )
        if (has_better and repeats >= _MANY_REPEATS) or (
            has_conflicts and self._key(self._possible_sides(others))
        ):
            return f"The columns {names} do not identify a row, and others do."
        return ""

    def _objection_to_sign(self) -> str:
        header, profile, named = self._header, self._profile, self._plain.named_signs
        if len(named) > 1:
            return f"{' and '.join(map(header.shown, named[:2]))} could both be the sign."
        needs_none = self._options.ignores_signs and not self._options.has_rule
        if needs_none or not self._plain.roles.sign or profile.size < _FEWEST_ROWS:
            return ""
        (sign,) = self._plain.roles.sign
        if not named and not profile.holds_values(sign):
            for side in (at for at in self._sides if profile.holds_plain_signs(at)):
                return f"{header.shown(side)} holds signs, and {header.shown(sign)} does not."
        rivals = [at for at in self._spare if at != FILE_COLUMN and not header.is_time(at)]
        for rival in sorted(filter(profile.sign_likeness, rivals), key=profile.sign_likeness)[::-1]:
            if profile.is_constant(sign):
                return (
                    f"{header.shown(sign)} never changes, so {header.shown(rival)} may be the sign."
                )
            if not named and self._rivals(rival, sign):
                return f"Either {header.shown(sign)} or {header.shown(rival)} could be the sign."
        return ""

    def _rivals(self, other: int, sign: int) -> bool:
        profile = self._profile
        own, theirs = profile.sign_likeness(sign), profile.sign_likeness(other)
        if own < theirs == SignLikeness.SIGNS or own == theirs == SignLikeness.ZERO_AND_ONE:
            return True
        if not self._header.names or self._describes_a_side(other):
            return False
        is_flag = own == SignLikeness.ZERO_AND_ONE or not profile.holds_numbers(sign)
        if is_flag and self._header.hints_at_sign(other) and not self._header.hints_at_sign(sign):
            return True  # such as "verified" beside the stars
        is_alike = own == theirs == SignLikeness.SIGNS and not self._options.has_rule
        return is_alike and not profile.have_same_signs(sign, other)

    def _may_be_ratings(self, column: int) -> bool:
        profile = self._profile
        is_scale = profile.sign_likeness(column) or profile.holds_fractions(column)
        return bool(is_scale and profile.holds_values(column) and not self._header.is_time(column))

    def _describes_a_side(self, column: int) -> bool:
        return any(self._profile.follows_from(column, side) for side in self._sides)

    def _only_sign(self) -> tuple[int, ...]:
        """The column that is named as the sign, or else the only one that holds signs."""
        profile, named = self._profile, self._plain.named_signs
        if len(named) == 1 and not profile.is_constant(named[0]):
            return (named[0],)
        taken = {FILE_COLUMN, *(self._sides if self._plain.are_sides_named else ())}
        likeness = {at: profile.sign_likeness(at) for at in profile.columns if at not in taken}
        found = tuple(at for at, own in likeness.items() if own == SignLikeness.SIGNS)
        has_rival = named or SignLikeness.ZERO_AND_ONE in likeness.values()
        is_plain = found == self._plain.roles.sign
        return found if len(found) == 1 and (is_plain or not has_rival) else ()

    def _only_sides(self, sign: tuple[int, ...]) -> Pair | None:
        """The one pair that identifies a row. A name and its id make the same pair."""
        profile = self._profile
        pairs = [pair for pair in self._pairs(sign) if sign and not profile.repeats(pair)]
        if not pairs or not profile.identify_all_rows(pairs[0]):
            return None
        is_only = all(
            any(profile.are_equivalent(at, own) for own in pairs[0])
            for pair in pairs
            for at in pair
        )
        return pairs[0] if is_only else None

    def _varying_besides(self, columns: list[int]) -> list[int]:
        profile = self._profile
        varying = (at for at in profile.columns if 1 < profile.distinct(at) < profile.size)
        return [at for at in varying if at not in columns]

    def _leaves_nothing_over(self, roles: Roles) -> bool:
        left, right, sign = roles.columns
        is_between = min(left, right) < sign < max(left, right) != FILE_COLUMN
        others = {*self._varying_besides(roles.columns)} - {FILE_COLUMN}
        return not (is_between or others or self._profile.repeats([left, right]))

    def _is_beyond_chance(self, sides: Pair) -> bool:
        """Numbers may start again for each value of another column, as roll calls do by chamber."""
        profile = self._profile
        if 2 * max(map(profile.distinct, sides)) > profile.size:
            return False
        for column in self._varying_besides([*sides, *self._only_sign()]):
            for own, other in (sides, sides[::-1]):
                is_group = profile.follows_from(column, own) and not profile.follows_from(
                    own, column
                )
                if is_group and profile.holds_numbers(other):
                    return False
        return True

    def _possible_sides(self, sign: tuple[int, ...]) -> list[int]:
        possible = filter(self._profile.may_be_side, self._profile.columns)
        return [at for at in possible if at not in sign][:_MOST_SIDES]

    def _pairs(self, sign: tuple[int, ...]) -> list[Pair]:
        timeless = [at for at in self._possible_sides(sign) if not self._header.is_time(at)]
        return [p for p in combinations(timeless, 2) if self._profile.can_hold_biclique(*p)]

    def _key(self, possible: list[int]) -> tuple[int, ...]:
        """The fewest of these columns that identify a row."""
        keys = (key for size in range(2, _LONGEST_KEY + 1) for key in combinations(possible, size))
        if len(possible) < 2 or self._profile.repeats(possible):
            return ()
        return next((key for key in keys if not self._profile.repeats(key)), ())

    def _about_key(self, sign: tuple[int, ...]) -> str:
        profile, possible = self._profile, self._possible_sides(sign)
        common = [at for at in possible if 2 * profile.distinct(at) <= profile.size]
        if not (key := self._key([at for at in common if not self._header.is_time(at)])):
            return ""
        joining = ", and A+B joins two into one name" * (len(key) > 2)
        return f" Together, {listed(map(self._header.spelt, key))} identify a row{joining}."
