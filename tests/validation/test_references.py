"""Each model against the published figures and independent solvers that it must meet."""

import pytest

import references


@pytest.mark.slow
@pytest.mark.parametrize(
    ("entry", "model"),
    [
        pytest.param(entry, model, id=f"{model}: {entry['name']}")
        for entry in references.REFERENCES
        for model in entry["models"]
    ],
)
def test_a_model_meets_its_reference(entry, model):
    assert entry["source"] in references.SOURCES
    assert not references.misses(references.run(entry, model), entry["expect"])
