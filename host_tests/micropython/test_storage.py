"""The MicroPython port's settings file, on a real littlefs."""

import pytest

OLD, NEW = b"o" * 32, b"n" * 32


def test_a_new_board_has_no_record_and_then_the_last_one(open_port):
    board = open_port()
    assert board.run("return port.stored_records()") == []
    assert board.run(f"return port.store_record({OLD}), port.store_record({NEW})") == (True, True)
    assert open_port().run("return port.stored_records()") == [NEW]


def test_a_write_that_fails_says_so_and_keeps_the_old_record(open_port, tmp_path):
    board = open_port()
    board.run(f"port.store_record({OLD})")
    (tmp_path / "backlit_settings.new").mkdir()
    assert board.run(f"return port.store_record({NEW}), port.stored_records()") == (False, [OLD])


def test_the_draft_is_read_when_a_two_step_rename_was_cut(open_port, tmp_path):
    (tmp_path / "backlit_settings.new").write_bytes(NEW)
    assert open_port().run("return port.stored_records()") == [NEW]


@pytest.mark.parametrize(("earlier_writes", "erases"), [(1, False), (5, True)])
def test_a_power_cut_after_any_byte_leaves_the_old_or_the_new(open_port, earlier_writes, erases):
    outcomes, erases_made = open_port().run(f"""
        import flash_chip
        flash = flash_chip.format_and_mount()
        for _ in range({earlier_writes}):
            port.store_record({OLD})
        return flash_chip.records_after_each_cut(flash, port, {NEW})
    """)
    assert bool(erases_made) == erases
    old_count = outcomes.count([OLD])
    assert 32 < old_count < len(outcomes)
    assert outcomes == [[OLD]] * old_count + [[NEW]] * (len(outcomes) - old_count)
