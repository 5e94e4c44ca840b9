// The VTK-based Catalyst API. This is a library of its own, loaded only by a run that uses it.
#include <dlfcn.h>
#include <vtkCPDataDescription.h>
#include <vtkCPInputDataDescription.h>
#include <vtkCPProcessor.h>
#include <vtkCPPythonScriptV2Helper.h>
#include <vtkCPPythonScriptV2Pipeline.h>
#include <vtkCellArray.h>
#include <vtkDataSetAttributes.h>
#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkPVVersion.h>
#include <vtkPoints.h>
#include <vtkUnstructuredGrid.h>

#include <array>
#include <cmath>

#include "session.hpp"

extern "C" const char* Py_GetVersion();

namespace hjlab::catalyst {
namespace {

/// Python's extension modules expect its symbols to be global, but this library is loaded locally.
void expose_python() {
  Dl_info python{};
  if (dladdr(reinterpret_cast<void*>(&Py_GetVersion), &python) == 0 ||
      dlopen(python.dli_fname, RTLD_NOW | RTLD_GLOBAL | RTLD_NOLOAD) == nullptr) {
    throw std::runtime_error("cannot find the Python library that ParaView uses");
  }
}

std::array<int, 6> extent_of(const Layout& layout, const std::vector<std::size_t>& first = {}) {
  std::array<int, 6> extent{};
  for (std::size_t axis = 0; axis < layout.shape.size(); ++axis) {
    extent[2 * axis] = first.empty() ? 0 : static_cast<int>(first[axis]);
    extent[2 * axis + 1] = extent[2 * axis] + static_cast<int>(layout.shape[axis]) - 1;
  }
  return extent;
}

vtkSmartPointer<vtkDataSet> image_of(const Layout& layout, const Output::BlockPlace& block) {
  std::array origin{0.0, 0.0, 0.0};
  std::array spacing{1.0, 1.0, 1.0};
  for (int axis = 0; axis < layout.dimension; ++axis) {
    origin[axis] = block.whole.origin[axis];
    spacing[axis] = layout.spacing[axis];
  }
  auto image = vtkSmartPointer<vtkImageData>::New();
  image->SetExtent(extent_of(layout, block.first).data());
  image->SetOrigin(origin.data());
  image->SetSpacing(spacing.data());
  return image;
}

vtkSmartPointer<vtkDataSet> mesh_of(const Layout& layout) {
  const vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  for (std::size_t n = 0; n < layout.vertices.size(); n += 2) {
    points->InsertNextPoint(layout.vertices[n], layout.vertices[n + 1], 0);
  }
  const vtkNew<vtkCellArray> cells;
  for (std::size_t n = 0; n < layout.triangles.size(); n += 3) {
    cells->InsertNextCell({layout.triangles[n], layout.triangles[n + 1], layout.triangles[n + 2]});
  }
  auto mesh = vtkSmartPointer<vtkUnstructuredGrid>::New();
  mesh->SetPoints(points);
  mesh->SetCells(VTK_TRIANGLE, cells);
  return mesh;
}

/// Each run loads the script anew, so that its triggers, cameras and colour ranges start afresh.
class ParaViewSession : public Session {
 public:
  explicit ParaViewSession(const Scripts& scripts) : script_(scripts.pipeline) {
    expose_python();
    processor_->Initialize();
    description_->AddInput(channel);
    // Making a pipeline is what starts Python.
    const vtkNew<vtkCPPythonScriptV2Pipeline> starter;
    const vtkNew<vtkCPPythonScriptV2Helper> guard;
    if (!guard->PrepareFromScript(scripts.guard) || !guard->Import(description_)) {
      processor_->Finalize();
      throw std::runtime_error("ParaView's Python does not start; is python3-paraview installed?");
    }
  }

  std::string description() const override {
    return "the VTK-based API of ParaView " PARAVIEW_VERSION_FULL;
  }

  void begin_run(const Layout& layout, const Output::BlockPlace& block) override {
    whole_extent_ = extent_of(block.whole);
    structure_ = layout.geometry == Geometry::grid ? image_of(layout, block) : mesh_of(layout);
    // Named outright, the version 2 pipeline needs no "script-version" line in the script.
    pipeline_ = vtkSmartPointer<vtkCPPythonScriptV2Pipeline>::New();
    if (!pipeline_->Initialize(script_.c_str())) {
      throw std::runtime_error("ParaView cannot load " + script_);
    }
    processor_->AddPipeline(pipeline_);
  }

  void execute(const Frame& frame) override {
    description_->SetTimeData(frame.time, frame.step);
    if (processor_->RequestDataDescription(description_) == 0) {
      return;
    }
    const auto data = vtkSmartPointer<vtkDataSet>::Take(structure_->NewInstance());
    data->CopyStructure(structure_);
    auto* image = vtkImageData::SafeDownCast(data);
    vtkDataSetAttributes* attributes =
        data->GetAttributes(image != nullptr ? vtkDataObject::POINT : vtkDataObject::CELL);
    arrays_.clear();
    for (const FrameField& field : frame.fields) {
      const auto& array = arrays_.emplace_back(vtkSmartPointer<vtkDoubleArray>::New());
      array->SetName(field.name.c_str());
      array->SetArray(const_cast<double*>(field.values.data()),
                      static_cast<vtkIdType>(field.values.size()), /*save=*/1);
      attributes->AddArray(array);
    }
    attributes->SetActiveScalars("phi");
    vtkCPInputDataDescription* input = description_->GetInputDescriptionByName(channel);
    input->SetGrid(data);
    if (image != nullptr) {
      input->SetWholeExtent(whole_extent_.data());
    }
    if (processor_->CoProcess(description_) == 0) {
      throw std::runtime_error("ParaView could not run " + script_);
    }
  }

  void end_run(bool frame_is_valid) override {
    // The script's catalyst_finalize() may still look at the data.
    for (const auto& array : frame_is_valid ? decltype(arrays_)() : arrays_) {
      const vtkIdType count = array->GetNumberOfValues();
      array->Initialize();
      array->SetNumberOfValues(count);
      array->Fill(NAN);
    }
    arrays_.clear();
    if (pipeline_ != nullptr) {
      pipeline_->Finalize();
      processor_->RemoveAllPipelines();
      pipeline_ = nullptr;
    }
  }

  void finish() override { processor_->Finalize(); }

 private:
  std::string script_;
  vtkNew<vtkCPProcessor> processor_;
  vtkNew<vtkCPDataDescription> description_;
  vtkSmartPointer<vtkCPPythonScriptV2Pipeline> pipeline_;
  vtkSmartPointer<vtkDataSet> structure_;
  std::array<int, 6> whole_extent_{};
  std::vector<vtkSmartPointer<vtkDoubleArray>> arrays_;
};

}  // namespace

extern "C" [[gnu::visibility("default")]] Session* hjlab_paraview_session(const Scripts& scripts) {
  return new ParaViewSession(scripts);
}

}  // namespace hjlab::catalyst
