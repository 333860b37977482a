# Lists of common neighbours with their types, as SBCList++ and BBVP carry them.

from basics cimport Index


# Two neighbours have one type when each chosen vertex agrees with the anchor on both or neither.
cdef struct Common:
    Index vertex
    Index type


cdef inline size_t type_capacity(Index most_neighbours) noexcept nogil:
    return max(<size_t>4096, 2 * <size_t>most_neighbours)


cdef inline size_t make_room_for_types(
    Common* commons, Index size, size_t types, Index* zeros, size_t capacity
) noexcept nogil:
    """Return a bound on the types that can double within `capacity`, renumbering them if need be.

    A type gains a bit for each chosen vertex, so this is what allows any p.
    """
    if 2 * types <= capacity:
        return types
    cdef Index at, distinct = 0
    for at in range(size):
        if zeros[commons[at].type] == 0:
            distinct += 1
            zeros[commons[at].type] = distinct
        commons[at].type = zeros[commons[at].type] - 1
    for at in range(types):
        zeros[at] = 0
    return distinct
