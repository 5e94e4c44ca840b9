# script-version: 2.0
"""Saves phi_STEP.png: a curve in 1D, colour with contours in 2D, the zero isosurface in 3D.

Copy it as a start for your own script.
"""

from collections.abc import Callable
from typing import Any

from paraview import catalyst, simple

SIZE = [800, 640]
BLACK = [0.0, 0.0, 0.0]
# The preset's name differs between versions of ParaView.
VIRIDIS = [
    (0.267, 0.005, 0.329),
    (0.230, 0.322, 0.546),
    (0.128, 0.567, 0.551),
    (0.369, 0.789, 0.383),
    (0.993, 0.906, 0.144),
]
BLUE = [0.0, 0.45, 0.70]
CONTOURS = 15

options = catalyst.Options()

grid = simple.TrivialProducer(registrationName="grid")
grid.UpdatePipeline()
# On triangles the values belong to cells, and contours need them at points.
source = grid if "phi" in grid.PointData.keys() else simple.CellDatatoPointData(Input=grid)
bounds = grid.GetDataInformation().GetBounds()
dimension = sum(bounds[2 * axis] < bounds[2 * axis + 1] for axis in range(3))

# Each kind of picture gives its view, and a function that adapts it to a time and a range of phi.
Picture = tuple[Any, Callable[[str, float, float], None]]


def curve() -> Picture:
    view = simple.CreateView("XYChartView", BottomAxisTitle="x", LeftAxisTitle="phi", ShowLegend=0)
    # A chart would name the series of a partitioned data set after its parts.
    is_partitioned = source.GetDataInformation().IsCompositeDataSet()
    whole = simple.MergeBlocks(Input=source) if is_partitioned else source
    with_x = simple.Calculator(Input=whole, ResultArrayName="x", Function="coordsX")
    line = simple.Show(with_x, view, "XYChartRepresentation")
    line.UseIndexForXAxis = 0
    line.XArrayName = "x"
    line.SeriesVisibility = ["phi"]
    line.SeriesColor = ["phi", *map(str, BLUE)]

    def update(title: str, low: float, high: float) -> None:
        view.ChartTitle = title

    return view, update


def scene() -> tuple[Any, Any]:
    view = simple.CreateView("RenderView", OrientationAxesVisibility=0, ViewSize=SIZE)
    view.UseColorPaletteForBackground = 0
    view.Background = [1.0, 1.0, 1.0]
    label = simple.Text()
    simple.Show(label, view, Color=BLACK, FontSize=18)
    return view, label


def plane() -> Picture:
    view, label = scene()
    surface = simple.Show(source, view, Representation="Surface", Ambient=1.0, Diffuse=0.0)
    simple.ColorBy(surface, ("POINTS", "phi"))
    colours = simple.GetColorTransferFunction("phi")
    colours.RGBPoints = [value for n, rgb in enumerate(VIRIDIS) for value in (n, *rgb)]
    colours.ColorSpace = "Lab"
    surface.SetScalarBarVisibility(view, True)
    bar = simple.GetScalarBar(colours, view)
    bar.TitleColor = bar.LabelColor = BLACK
    bar.ScalarBarLength = 0.6
    bar.AddRangeLabels = 0
    contours = simple.Contour(Input=source, ContourBy=["POINTS", "phi"], ComputeScalars=0)
    simple.Show(
        contours, view, ColorArrayName=["POINTS", ""], AmbientColor=BLACK, DiffuseColor=BLACK
    )
    view.CameraParallelProjection = 1
    view.ResetCamera()
    width, height = bounds[1] - bounds[0], bounds[3] - bounds[2]
    view.CameraParallelScale = 0.57 * max(width, height)

    def update(title: str, low: float, high: float) -> None:
        label.Text = title
        colours.RescaleTransferFunction(low, high)
        contours.Isosurfaces = [low + (high - low) * (n + 0.5) / CONTOURS for n in range(CONTOURS)]

    return view, update


def isosurface() -> Picture:
    view, label = scene()
    simple.Show(source, view, Representation="Outline", AmbientColor=BLACK)
    front = simple.Contour(Input=source, ContourBy=["POINTS", "phi"], ComputeScalars=0)
    simple.Show(
        front, view, ColorArrayName=["POINTS", ""], DiffuseColor=[0.34, 0.71, 0.91], Specular=0.3
    )
    view.CameraPosition = [3.0, -1.6, 1.8]
    view.CameraFocalPoint = [0.0, 0.0, 0.0]
    view.CameraViewUp = [0.0, 0.0, 1.0]
    view.ResetCamera()

    def update(title: str, low: float, high: float) -> None:
        # Where phi keeps one sign, the middle of its range says more than an empty box.
        level = 0.0 if low < 0 < high else (low + high) / 2
        label.Text = f"{title}, phi = {level:.4g}"
        front.Isosurfaces = [level]

    return view, update


view, update = {1: curve, 2: plane, 3: isosurface}[dimension]()


def catalyst_execute(info: Any) -> None:
    source.UpdatePipeline(info.time)
    update(f"t = {info.time:.4g}", *source.PointData["phi"].GetRange())
    if not simple.SaveScreenshot(f"phi_{info.timestep:06d}.png", view, ImageResolution=SIZE):
        raise OSError("the picture could not be saved")
