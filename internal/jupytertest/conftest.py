import pytest
from harness import open_notebook


@pytest.fixture
def notebook():
    with open_notebook() as opened:
        yield opened
