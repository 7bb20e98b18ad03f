"""A figure for each node: its capacity, or the load that it was seen to have."""
import pytest

from harness import hashsim, write


@pytest.mark.parametrize("cells, cause", [
    (["4TB", "3000/s"], "different units"), (["4", "4TB"], "different units"),
    (["4TB", ""], "must be a number"), (["4TB", "0"], "above 0"), (["1", "big"], "not 'big'")])
def test_capacities_that_do_not_fit(cells, cause):
    write("n.csv", "name,capacity\n" + "".join(f"n{i},{cell}\n" for i, cell in enumerate(cells)))
    said = hashsim("balance", "--scheme=jump", "--nodes=n.csv", status=2).stderr
    assert "n.csv:3: " in said and cause in said
