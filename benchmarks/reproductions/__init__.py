"""The papers' tables, one a file. Unlike the rest of the harness, these use the internals."""
