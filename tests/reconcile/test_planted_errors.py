import pytest

from shadowbook.model.market_time import Grain
from shadowbook.sample.build import MONTH
from tests.reconcile.planting import plant, score


@pytest.mark.parametrize(
    ("grain", "count"), [(Grain.HOUR, 480), (Grain.DAY, 280), (Grain.MONTH, 48)]
)
def test_every_planted_error_is_found_and_none_gets_a_wrong_cause(sample, tmp_path, grain, count):
    earlier = sample.file.ledger_through(1).records
    planted = plant(sample, MONTH, grain, count, int(grain), tmp_path / "planted.csv", earlier)
    tally = score(sample.check(MONTH), planted)
    print(grain.name, len(planted), dict(tally))
    assert len(planted) > count * 0.6
    assert tally["missed"] == tally["wrong"] == tally["false_alarm"] == 0
    assert tally["right"] >= 0.95 * (len(planted) - tally["unscheduled"])
    assert tally["unscheduled"] < 0.1 * len(planted)
