"""The names that `import pitchgen` promises."""

import pytest

import pitchgen


@pytest.mark.parametrize("name", pitchgen.__all__)
def test_every_public_name_is_a_function_or_a_class(name):
    assert callable(getattr(pitchgen, name))


def test_the_public_functions_load_change_and_plan_a_spec():
    spec = pitchgen.load(instrument="clarinet")
    assert (pitchgen.plan(spec).lag_min, pitchgen.plan(spec).lag_max) == (6, 62)
    with pytest.raises(pitchgen.SpecError, match="window"):
        pitchgen.plan(pitchgen.with_overrides(spec, {"window": 20}))


def test_an_inner_name_is_not_public():
    assert not hasattr(pitchgen, "make_plan")
