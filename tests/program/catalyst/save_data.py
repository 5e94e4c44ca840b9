"""A Catalyst script that renders nothing. It saves the last frame's fields and their places."""

import numpy as np
from paraview import catalyst, servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy

options = catalyst.Options()
channel = simple.TrivialProducer(registrationName="grid")


def catalyst_execute(info):
    channel.UpdatePipeline(info.time)
    data = channel.GetClientSideObject().GetOutputDataObject(0)
    if data.IsA("vtkPartitionedDataSet"):
        data = data.GetPartition(0)
    places = np.array([data.GetPoint(n) for n in range(data.GetNumberOfPoints())])
    fields = data.GetPointData()
    if data.IsA("vtkUnstructuredGrid"):
        corners = vtk_to_numpy(data.GetCells().GetConnectivityArray()).reshape(-1, 3)
        places, fields = places[corners].mean(axis=1), data.GetCellData()
    arrays = map(fields.GetArray, range(fields.GetNumberOfArrays()))
    rank = servermanager.vtkProcessModule.GetProcessModule().GetPartitionId()
    np.savez(
        f"seen{rank or ''}",
        places=places,
        time=info.time,
        **{a.GetName(): vtk_to_numpy(a) for a in arrays},
    )
