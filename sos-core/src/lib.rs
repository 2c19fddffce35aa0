//! The runtime of sos: terms, search, derivations, reading and printing.
