"""Says what the extensions were compiled from. setup.py works the digest out."""

cdef extern from *:
    const unsigned long long SBC_SOURCES_DIGEST

DIGEST = SBC_SOURCES_DIGEST
