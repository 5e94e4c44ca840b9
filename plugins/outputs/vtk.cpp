// VTK's XML formats: .vti for grids, .vtu for triangles, and a .pvd series. Arrays are inline, in
// base64, because VTK 9.2 with expat 2.6 or later cannot read appended data (VTK issue 19258).
#include <algorithm>
#include <bit>
#include <cstdlib>
#include <cstring>
#include <fstream>

#include "base64.hpp"
#include "hjlab/atomic_file.hpp"
#include "hjlab/output.hpp"
#include "hjlab/text.hpp"
#include "x_fastest.hpp"

using namespace hjlab;

namespace {

constexpr std::size_t most_values_in_memory = std::size_t{1} << 20;

std::string attribute(const char* name, const std::string& value) {
  std::string text = std::string(" ") + name + "=\"";
  for (const char c : value) {
    const bool is_markup = c == '&' || c == '<' || c == '>' || c == '"';
    text += is_markup ? "&#" + std::to_string(c) + ";" : std::string(1, c);
  }
  return text + '"';
}

std::string opening(const char* type) {
  return "<?xml version=\"1.0\"?>\n<VTKFile" + attribute("type", type) +
         attribute("version", "1.0") + attribute("header_type", "UInt64") +
         attribute("byte_order",
                   std::endian::native == std::endian::little ? "LittleEndian" : "BigEndian") +
         ">\n";
}

/// Writes values to a file as one stream of base64, in whatever pieces they come.
class Base64Stream {
 public:
  explicit Base64Stream(AtomicFile& file) : file_(file) {}

  template <class T>
  void write(std::span<const T> values) {
    std::string_view bytes(reinterpret_cast<const char*>(values.data()), values.size_bytes());
    while (!bytes.empty()) {
      const std::string_view taken = bytes.substr(0, capacity - waiting_.size());
      waiting_ += taken;
      bytes.remove_prefix(taken.size());
      if (waiting_.size() == capacity) {
        flush();
      }
    }
  }

  /// It may write padding, which ends the stream.
  void flush() {
    file_.write(base64(waiting_));
    waiting_.clear();
  }

 private:
  /// A multiple of 3, which needs no padding.
  static constexpr std::size_t capacity = 3 << 14;

  AtomicFile& file_;
  std::string waiting_;
};

/// A grid too large to turn round in memory goes through a scratch file: slabs of a few planes of
/// x are written as they come, and then each row of x is pieced together from all the slabs.
void write_through_scratch(Base64Stream& stream, const Solution& solution, const std::string& field,
                           const std::string& scratch_path) {
  const std::size_t nx = solution.layout().shape[0];
  const std::size_t rows = solution.layout().points() / nx;
  const std::size_t thickness = std::max<std::size_t>(most_values_in_memory / rows, 1);
  std::fstream scratch(scratch_path,
                       std::ios::in | std::ios::out | std::ios::trunc | std::ios::binary);
  std::remove(scratch_path.c_str());
  const auto bytes = [](std::size_t values) { return static_cast<std::streamsize>(8 * values); };
  std::vector<double> slab;
  for (std::size_t i = 0; i < nx; i += thickness) {
    read_x_fastest(solution, field, i, std::min(thickness, nx - i), slab);
    scratch.write(reinterpret_cast<const char*>(slab.data()), bytes(slab.size()));
  }
  const std::size_t rows_at_once = std::max<std::size_t>(most_values_in_memory / nx, 1);
  std::vector<double> block;
  for (std::size_t row = 0; row < rows; row += rows_at_once) {
    const std::size_t count = std::min(rows_at_once, rows - row);
    block.resize(count * nx);
    for (std::size_t i = 0; i < nx; i += thickness) {
      const std::size_t width = std::min(thickness, nx - i);
      slab.resize(count * width);
      scratch.seekg(bytes(i * rows + row * width));
      scratch.read(reinterpret_cast<char*>(slab.data()), bytes(slab.size()));
      for (std::size_t r = 0; r < count; ++r) {
        std::copy_n(&slab[r * width], width, &block[r * nx + i]);
      }
    }
    if (!scratch) {
      throw std::runtime_error("cannot write " + scratch_path + "; is the disk full?");
    }
    stream.write<double>(block);
  }
}

/// One .vti or .vtu file.
class DataSet {
 public:
  DataSet(const std::string& path, const Solution& solution, Words fields)
      : path_(path), file_(path), solution_(solution), fields_(std::move(fields)) {}

  void write() {
    const bool is_grid = layout_.geometry == Geometry::grid;
    const std::string type = is_grid ? "ImageData" : "UnstructuredGrid";
    file_.write(opening(type.c_str()));
    if (is_grid) {
      write_image();
    } else {
      write_mesh();
    }
    write_fields(is_grid ? "PointData" : "CellData");
    file_.write("</Piece>\n</" + type + ">\n</VTKFile>\n");
    file_.commit();
  }

 private:
  std::string time_xml() const {
    return R"(<FieldData><DataArray Name="TimeValue" type="Float64" NumberOfTuples="1" format="ascii">)" +
           number_text(solution_.time()) + "</DataArray></FieldData>\n";
  }

  void write_image() {
    Words extent(3, "0 0");
    Words origin(3, "0");
    Words spacing(3, "1");
    for (int axis = 0; axis < layout_.dimension; ++axis) {
      extent[axis] = "0 " + std::to_string(layout_.shape[axis] - 1);
      origin[axis] = number_text(layout_.origin[axis]);
      spacing[axis] = number_text(layout_.spacing[axis]);
    }
    file_.write("<ImageData" + attribute("WholeExtent", join(extent, " ")) +
                attribute("Origin", join(origin, " ")) + attribute("Spacing", join(spacing, " ")) +
                ">\n" + time_xml() + "<Piece" + attribute("Extent", join(extent, " ")) + ">\n");
  }

  void write_mesh() {
    constexpr std::uint8_t vtk_triangle = 5;
    const std::size_t cells = layout_.points();
    std::vector<double> points;
    for (std::size_t n = 0; n < layout_.vertices.size(); n += 2) {
      points.insert(points.end(), {layout_.vertices[n], layout_.vertices[n + 1], 0});
    }
    std::vector<std::int64_t> ends(cells);
    std::ranges::generate(ends, [end = std::int64_t{0}]() mutable { return end += 3; });

    file_.write("<UnstructuredGrid>\n" + time_xml() + "<Piece" +
                attribute("NumberOfPoints", std::to_string(points.size() / 3)) +
                attribute("NumberOfCells", std::to_string(cells)) + ">\n<Points>\n");
    write_array("Points", "Float64", points, 3);
    file_.write("</Points>\n<Cells>\n");
    write_array("connectivity", "Int64", layout_.triangles);
    write_array("offsets", "Int64", ends);
    write_array("types", "UInt8", std::vector(cells, vtk_triangle));
    file_.write("</Cells>\n");
  }

  void write_fields(const std::string& tag) {
    file_.write("<" + tag + (fields_.empty() ? "" : attribute("Scalars", fields_[0])) + ">\n");
    for (const std::string& field : fields_) {
      begin_array(field, "Float64", sizeof(double) * layout_.points());
      write_values_of(field);
      end_array();
    }
    file_.write("</" + tag + ">\n");
  }

  void write_values_of(const std::string& field) {
    if (layout_.shape.size() == 1) {
      solution_.read_in_pieces(field, [&](std::size_t, auto values) { stream_.write(values); });
    } else if (layout_.points() > most_values_in_memory) {
      write_through_scratch(stream_, solution_, field, path_ + ".scratch");
    } else {
      std::vector<double> values;
      read_x_fastest(solution_, field, 0, layout_.shape[0], values);
      stream_.write<double>(values);
    }
  }

  template <class T>
  void write_array(const char* name, const char* type, const std::vector<T>& values,
                   int components = 1) {
    begin_array(name, type, values.size() * sizeof(T), components);
    stream_.write<T>(values);
    end_array();
  }

  /// An array's length in bytes comes first, in the same stream as its values.
  void begin_array(const std::string& name, const char* type, std::uint64_t bytes,
                   int components = 1) {
    file_.write("<DataArray" + attribute("Name", name) + attribute("type", type) +
                attribute("NumberOfComponents", std::to_string(components)) +
                attribute("format", "binary") + ">\n");
    stream_.write<std::uint64_t>({&bytes, 1});
  }

  void end_array() {
    stream_.flush();
    file_.write("\n</DataArray>\n");
  }

  std::string path_;
  AtomicFile file_;
  Base64Stream stream_{file_};
  const Solution& solution_;
  const Layout& layout_ = solution_.layout();
  Words fields_;
};

/// A run's .pvd file, which is whole after every frame.
class Series {
 public:
  void extend(const std::string& path, double time, const std::string& frame) {
    if (path != path_ || time <= last_time_) {
      read(path, time);
    }
    last_time_ = time;
    entries_ += entry + number_text(time) + '"' + attribute("file", frame) + "/>\n";
    write_file(path,
               opening("Collection") + "<Collection>\n" + entries_ + "</Collection>\n</VTKFile>\n");
  }

 private:
  static constexpr const char* entry = "<DataSet timestep=\"";

  /// The file is the only record of earlier frames, since a run may have been resumed. Frames from
  /// this time on were left by an earlier attempt, and are dropped.
  void read(const std::string& path, double time) {
    path_ = path;
    entries_.clear();
    std::ifstream earlier(path);
    for (std::string line; std::getline(earlier, line);) {
      if (line.starts_with(entry) && std::strtod(&line[std::strlen(entry)], nullptr) < time) {
        entries_ += line + "\n";
      }
    }
  }

  std::string path_;
  std::string entries_;
  double last_time_ = 0;
};

struct Vtk : Output {
  Words fields{"all"};
  int every = 0;
  Series series;

  void declare(Parameters& parameters) override {
    parameters.add("fields", fields, "What to save; named as for npy");
    parameters
        .add("every", every, "Steps between frames; at 0, only the start, snapshots and the end")
        .at_least(0);
  }

  void accept(const StudyOutline& study) override {
    if (study.dimension > 3) {
      throw InputError("VTK files hold up to 3 dimensions, and this problem has " +
                       std::to_string(study.dimension) + "; use npy");
    }
    fields = expand_fields(fields, study);
  }

  std::int64_t step_interval() const override { return every; }

  void observe(const Run& run, const Solution& solution, Moment /*moment*/) override {
    std::string step = std::to_string(solution.step());
    step.insert(0, 6 - std::min<std::size_t>(step.size(), 6), '0');
    const std::string frame =
        "solution_" + step + (solution.layout().geometry == Geometry::grid ? ".vti" : ".vtu");
    DataSet(run.file("vtk", frame), solution, fields_present(fields, solution)).write();
    series.extend(run.file("pvd", "solution.pvd"), solution.time(), frame);
  }
};

}  // namespace

HJLAB_PLUGIN(catalog) {
  catalog.add<Vtk>("vtk", "Binary .vti or .vtu files, with a .pvd time series for ParaView");
}
