#include "conduit_session.hpp"

#include <dlfcn.h>

#include <array>
#include <cstdlib>
#include <optional>

namespace hjlab::catalyst {
namespace {

/// Global, because libcatalyst looks itself up by name to find the implementations beside it.
void* libcatalyst() {
  static void* const handle = dlopen("libcatalyst.so.3", RTLD_NOW | RTLD_GLOBAL);
  return handle;
}

/// A libcatalyst built on an external Conduit leaves Conduit's names as they are.
template <class Result, class... Arguments>
Result call(const std::string& name, Arguments... arguments) {
  void* function = dlsym(libcatalyst(), ("catalyst_" + name).c_str());
  if (function == nullptr && name.starts_with("conduit_")) {
    function = dlsym(libcatalyst(), name.c_str());
  }
  if (function == nullptr) {
    throw std::runtime_error("libcatalyst.so.3 has no function catalyst_" + name);
  }
  return reinterpret_cast<Result (*)(Arguments...)>(function)(arguments...);
}

class Node {
 public:
  Node() = default;
  Node(const Node&) = delete;
  Node& operator=(const Node&) = delete;
  ~Node() { call<void>("conduit_node_destroy", handle); }

  void set(const std::string& path, const std::string& text) {
    put("char8_str", path, text.c_str());
  }
  void set(const std::string& path, std::int64_t value) { put("int64", path, value); }
  void set(const std::string& path, double value) { put("float64", path, value); }
  /// The node points at the values, and does not copy them.
  void lend(const std::string& path, std::span<const double> values) {
    put("external_float64_ptr", path, values.data(), static_cast<std::int64_t>(values.size()));
  }
  void lend(const std::string& path, std::span<const std::int64_t> values) {
    put("external_int64_ptr", path, values.data(), static_cast<std::int64_t>(values.size()));
  }
  std::string text(const char* path) const {
    const char* found = call<const char*>("conduit_node_fetch_path_as_char8_str", handle, path);
    return found == nullptr ? "" : found;
  }

  void* const handle = call<void*>("conduit_node_create");

 private:
  template <class... Values>
  void put(const std::string& type, const std::string& path, Values... values) {
    call<void>("conduit_node_set_path_" + type, handle, path.c_str(), values...);
  }
};

void require_success(const std::string& function, int status) {
  if (status != 0) {
    throw std::runtime_error("catalyst_" + function + " failed with status " +
                             std::to_string(status));
  }
}

/// Scripts are loaded once, and see all the runs of the study in turn.
class ConduitSession : public Session {
 public:
  std::string description() const override {
    const Node about;
    require_success("about", call<int>("about", about.handle));
    const std::string implementation = about.text("catalyst/implementation");
    return "Catalyst 2, implementation \"" + implementation + "\"" +
           (implementation == "stub" ? ", which runs no script and draws nothing" : "");
  }

  void begin_run(const Layout& layout, const Output::BlockPlace& block) override {
    rank_ = block.rank;
    layout_ = layout;
    vertices_ = {};
    for (std::size_t n = 0; n < layout.vertices.size(); ++n) {
      vertices_[n % 2].push_back(layout.vertices[n]);
    }
  }

  void execute(const Frame& frame) override {
    const std::string path = std::string("catalyst/channels/") + channel;
    Node& node = frame_node_.emplace();
    node.set("catalyst/state/timestep", frame.step);
    node.set("catalyst/state/time", frame.time);
    node.set(path + "/type", "mesh");
    describe_mesh(node, path + "/data/", frame);
    require_success("execute", call<int>("execute", node.handle));
  }

  bool drops_a_failed_script() const override { return true; }

  void end_run(bool /*frame_is_valid*/) override {}

  void finish() override { require_success("finalize", call<int>("finalize", Node().handle)); }

 private:
  /// By Conduit's Mesh Blueprint.
  void describe_mesh(Node& node, const std::string& root, const Frame& frame) const {
    const bool is_grid = layout_.geometry == Geometry::grid;
    const std::string coords = root + "coordsets/coords/";
    const std::string topology = root + "topologies/mesh/";
    node.set(root + "state/domain_id", rank_);
    node.set(coords + "type", is_grid ? "uniform" : "explicit");
    node.set(topology + "type", is_grid ? "uniform" : "unstructured");
    node.set(topology + "coordset", "coords");
    for (int axis = 0; axis < layout_.dimension; ++axis) {
      if (is_grid) {
        node.set(coords + "dims/" + "ijk"[axis], static_cast<std::int64_t>(layout_.shape[axis]));
        node.set(coords + "origin/" + "xyz"[axis], layout_.origin[axis]);
        node.set(coords + "spacing/d" + "xyz"[axis], layout_.spacing[axis]);
      } else {
        node.lend(coords + "values/" + "xy"[axis], vertices_[axis]);
      }
    }
    if (!is_grid) {
      node.set(topology + "elements/shape", "tri");
      node.lend(topology + "elements/connectivity", layout_.triangles);
    }
    for (const FrameField& field : frame.fields) {
      const std::string path = root + "fields/" + field.name;
      node.set(path + "/association", is_grid ? "vertex" : "element");
      node.set(path + "/topology", "mesh");
      node.lend(path + "/values", field.values);
    }
  }

  Layout layout_;
  std::int64_t rank_ = 0;
  std::array<std::vector<double>, 2> vertices_;
  /// ParaView keeps a pointer to it until the next frame.
  std::optional<Node> frame_node_;
};

}  // namespace

bool has_libcatalyst() { return libcatalyst() != nullptr; }

std::unique_ptr<Session> start_conduit_session(const Scripts& scripts) {
  constexpr int implementation_not_found = 3;
  Node node;
  // ParaView loads scripts in the order in which they are added.
  node.set("catalyst/scripts/guard/filename", scripts.guard);
  node.set("catalyst/scripts/script0/filename", scripts.pipeline);
  // Left to itself, libcatalyst would pick its stub, and silently draw nothing.
  if (std::getenv("CATALYST_IMPLEMENTATION_NAME") == nullptr) {
    node.set("catalyst_load/implementation", "paraview");
  }
  const int status = call<int>("initialize", node.handle);
  if (status == implementation_not_found) {
    return nullptr;
  }
  require_success("initialize", status);
  return std::make_unique<ConduitSession>();
}

}  // namespace hjlab::catalyst
