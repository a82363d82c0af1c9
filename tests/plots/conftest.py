import pytest
from matplotlib import pyplot
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure


@pytest.fixture
def ax():
    figure = Figure((6.4, 5.2))
    FigureCanvasAgg(figure)
    yield figure.add_subplot()
    pyplot.close("all")
