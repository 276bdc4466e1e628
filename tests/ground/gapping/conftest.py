import pytest

from csparse.engine.gapping import reaching


@pytest.fixture
def use_model(monkeypatch):
    """Overrides the choice between the model of links and that of paths, as far as a grammar allows."""

    def use(model):
        monkeypatch.setattr(reaching, "_reads_words", lambda _: model == "paths")
        monkeypatch.setattr(reaching, "_rewrites_again", lambda g: model == "paths" and g.survey.candidates)

    return use
