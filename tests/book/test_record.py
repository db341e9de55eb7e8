"""Writing measured tables into the accuracy page."""

import pytest

from scripts.record import with_tables

PAGE = "Text\n\n| a | b |\n|---|---|\n| 1 | 2 |\n\n| a | b | c |\n|---|---|---|\n| 1 | 2 | 3 |\n"


def test_only_the_table_with_the_same_header_changes():
    output = "A machine\n\n| a | b |\n|---|---|\n| 8 | 9 |\n"
    assert with_tables(PAGE, output) == PAGE.replace("| 1 | 2 |\n", "| 8 | 9 |\n")


def test_a_table_with_no_place_on_the_page_is_refused():
    with pytest.raises(SystemExit, match="0 tables"):
        with_tables(PAGE, "| z |\n|---|\n")
