"""No list of messages grows with the table."""

from relxl.cli import main
from relxl.sources import read_ranges


def test_many_columns_near_a_known_one_give_few_warnings():
    plant = read_ranges({"types": [["Type", *(f"Stock at yard {number}" for number in range(84))], ["A", *[1] * 84]]})
    assert len(plant.problems) == 21
    assert plant.problems[-1].message == "And 64 more like the one above: V1, W1, X1, Y1, Z1 and 59 more."


def test_only_check_lists_each_of_many_errors(tmp_path, capsys):
    source = tmp_path / "types.csv"
    source.write_text("Type,Stock\n" + "".join(f"T{number},-{number + 1}\n" for number in range(300)))
    for command, listed in ("show", 21), ("check", 300):
        assert main([command, str(source)]) == 1
        said = capsys.readouterr().err
        assert (said.count("error: "), said.splitlines()[-1]) == (listed, "300 errors; nothing was written.")
