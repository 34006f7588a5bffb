from wake_uq.formats.wording import counted, first_few, from_to, listed


def test_a_count_takes_the_right_form_of_its_noun():
    assert [counted(count, "run") for count in (0, 1, 2)] == ["0 runs", "1 run", "2 runs"]


def test_lists_read_as_prose():
    assert [listed(list(names)) for names in ("A", "AB", "ABC")] == ["A", "A and B", "A, B and C"]
    assert [first_few(list(names), 2) for names in ("AB", "ABCD")] == ["A, B", "A, B and 2 more"]


def test_a_range_with_equal_ends_is_one_number():
    assert [from_to(2, 2), from_to(2, 5)] == ["2", "2 to 5"]
