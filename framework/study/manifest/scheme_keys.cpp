// The keys that choose schemes: those of the study, and that of the reference run.
#include <nlohmann/json.hpp>
#include <set>

#include "hjlab/field_scheme.hpp"
#include "hjlab/text.hpp"
#include "study/manifest/manifest_keys.hpp"
#include "study/manifest/rewrite.hpp"

namespace hjlab {
namespace {

constexpr std::size_t max_schemes = 1000;

KeyType rows_type(PublishedColumn& column) {
  const auto read = [&column](const Node& node) {
    for (const Node& row : node.items()) {
      const std::vector<Node> cells = row.items();
      if (cells.size() != 3) {
        row.fail("expected [resolution, L1 error, Linf error]");
      }
      column.rows.push_back({cells[0].positive(), cells[1].positive(), cells[2].positive()});
    }
  };
  return {
      R"({"type": "array", "items": {"type": "array", "minItems": 3, "maxItems": 3, "items": )" +
          above_zero.schema() + "}}",
      read, [&column] { return Json(column.rows); }};
}

Keys difference_keys(KnownDifference& row) {
  return {required({"resolution", "The row's", number_type(row.resolution, above_zero)}),
          required({"reason", "Why it differs", text_type(row.reason, true)}),
          required({"l1", "Our own L1 error", number_type(row.l1, above_zero)}),
          required({"linf", "Our own Linf error", number_type(row.linf, above_zero)})};
}

KeyType differences_type(std::vector<KnownDifference>& rows) {
  static KnownDifference blank;
  const auto read = [&rows](const Node& node) {
    for (const Node& item : node.items()) {
      read_keys(difference_keys(rows.emplace_back()), item);
    }
  };
  const auto write = [&rows] {
    Json list;
    for (KnownDifference& row : rows) {
      list.push_back(write_keys(difference_keys(row)));
    }
    return list;
  };
  return {R"({"type": "array", "items": "#keys"})", read, write, difference_keys(blank)};
}

Keys published_keys(PublishedColumn& column) {
  return {
      required({"source", "The paper and its table", text_type(column.source, true)}),
      required({"rows", "Each is [resolution, L1 error, Linf error]", rows_type(column)}),
      {"within_factor", "Ours over theirs must lie within this factor of 1",
       number_type(column.within_factor, {.lowest = 1})},
      {"at_most", "Ours over theirs must be at most this", number_type(column.at_most, above_zero)},
      {"from_resolution", "Coarser rows get no verdict",
       number_type(column.from_resolution, from_zero)},
      {"norm", "What is judged", word_type(column.norm, {"both", "l1", "linf"})},
      {"known_differences", "Rows that are known to differ, for hjlab reproduce",
       differences_type(column.known_differences)},
  };
}

KeyType published_type(KeyContext& context, std::optional<PublishedColumn>& column) {
  return {R"("#keys")",
          [&column](const Node& node) { read_keys(published_keys(column.emplace()), node); },
          [&column] { return column ? write_keys(published_keys(*column)) : Json(); },
          published_keys(context.blank.published)};
}

/// The plugins of a scheme. `prefix` chooses their schemas, with sweeps or without.
Keys part_keys(const KeyContext& context, SchemeChoice& scheme, const std::string& prefix,
               const std::string& reconstructor_default, const std::string& hamiltonian_default) {
  const auto key = [&](const char* name, const char* help, PluginChoice& member, Kind kind,
                       const std::string& fallback) {
    return Key{name, help, plugin_type(context, member, kind, prefix + kind_name(kind)), fallback};
  };
  return {key("discretisation", "Owns the unknowns and their rate", scheme.discretisation,
              Kind::discretisation, "method-of-lines; triangles on a mesh"),
          key("reconstructor", "Gives the one-sided gradients", scheme.reconstructor,
              Kind::reconstructor, reconstructor_default),
          key("numerical_hamiltonian", "Ĥ, from the one-sided gradients", scheme.hamiltonian,
              Kind::numerical_hamiltonian, hamiltonian_default),
          key("integrator", "Takes one step in time", scheme.integrator, Kind::integrator,
              default_choice::integrator),
          key("limiter", "Restrains the one-sided gradients", scheme.limiter, Kind::limiter,
              "none; near-pinned with dirichlet boundaries or pinned nodes"),
          key("driver", "Takes the state to the end", scheme.driver, Kind::driver, default_driver)};
}

Keys scheme_keys(KeyContext& context, SchemeChoice& scheme) {
  KeyType label = checked(text_type(scheme.label), [&scheme](const Node& node) {
    if (scheme.label.empty()) {
      node.fail("the label is empty");
    }
  });
  label.schema = R"({"type": "string", "minLength": 1})";
  Keys keys = part_keys(context, scheme, "swept-", "required, unless a discretisation is named",
                        "local-lax-friedrichs; abgrall on triangles");
  keys.insert(keys.begin(), {"label", "Its name in tables", label, "from the plugins' names"});
  keys.insert(keys.end(),
              {scheme_boundary_key(context, scheme.faces),
               {"cfl", "For this scheme alone", number_type(scheme.cfl, cfl_range), "time.cfl"},
               {"step_power", "For this scheme alone",
                number_type(scheme.step_power, step_power_range), "time.step_power"},
               {"published", "A paper's errors for this scheme, to compare with",
                published_type(context, scheme.published)}});
  return keys;
}

void fill_in(const KeyContext& context, SchemeChoice& scheme, const Node& node, bool is_on_mesh) {
  static_cast<kernel::Scheme&>(scheme) =
      node.locate([&] { return context.filled_in(scheme, is_on_mesh, scheme.faces).scheme; });
}

/// What it does not name is left empty.
SchemeChoice read_scheme(KeyContext& context, const Node& node) {
  SchemeChoice scheme;
  scheme.place = node.path();
  const Registry& registry = context.reader->registry;
  if (node.is_object()) {
    read_keys(scheme_keys(context, scheme), node);
    if (scheme.discretisation.entry == nullptr) {
      node.at("reconstructor");
    }
  } else if (names_discretisation(registry, node.text())) {
    scheme.discretisation = context.plugin(node, Kind::discretisation);
  } else {
    scheme.reconstructor = context.plugin(node, Kind::reconstructor);
  }
  return scheme;
}

/// "inflow/outflow", or "" for none.
std::string faces_label(const kernel::Faces& faces) {
  Words names;
  for (const auto& ends : faces) {
    for (const PluginChoice& face : ends) {
      if (!contains(names, face.entry->name)) {
        names.push_back(face.entry->name);
      }
    }
  }
  return join(names, "/");
}

/// Its discretisation or its reconstructor, and each other plugin that is not the default.
std::string default_label(const KeyContext& context, const SchemeChoice& scheme) {
  using kernel::Scheme;
  const Scheme usual =
      context.filled_in({}, context.manifest.mesh.has_value(), scheme.faces).scheme;
  Words names;
  for (const auto part : {&Scheme::discretisation, &Scheme::reconstructor, &Scheme::hamiltonian,
                          &Scheme::integrator, &Scheme::limiter, &Scheme::driver}) {
    const PluginChoice& choice = scheme.*part;
    if (choice.entry != (usual.*part).entry || (part == &Scheme::reconstructor && names.empty())) {
      const bool is_no_limiter =
          part == &Scheme::limiter && choice.make<Limiter>()->traits().is_identity;
      names.push_back(is_no_limiter ? "no limiter" : choice.entry->name);
    }
  }
  if (!scheme.faces.empty()) {
    names.push_back(faces_label(scheme.faces));
  }
  return join(names, " + ");
}

void read_schemes(KeyContext& context, const Node& node) {
  Manifest& manifest = context.manifest;
  const std::size_t limit = std::min(max_schemes, ManifestReader::max_runs / manifest.levels());
  std::set<std::string> labels;
  const auto add = [&](const Node& variant, const std::string& settings) {
    if (manifest.schemes.size() == limit) {
      node.fail("a study may have " + std::to_string(max_schemes) + " schemes and " +
                std::to_string(ManifestReader::max_runs) + " runs at most");
    }
    SchemeChoice scheme = read_scheme(context, variant);
    fill_in(context, scheme, variant, manifest.mesh.has_value());
    const bool is_labelled = !scheme.label.empty();
    const std::string label = (is_labelled ? scheme.label : default_label(context, scheme)) +
                              (settings.empty() ? "" : " (" + settings + ")");
    scheme.label = label;
    for (int copy = 2; !labels.insert(scheme.label).second; ++copy) {
      if (is_labelled) {
        variant.at("label").fail("\"" + label + "\" labels an earlier scheme too");
      }
      scheme.label = label + " #" + std::to_string(copy);
    }
    manifest.schemes.push_back(std::move(scheme));
  };
  for (const Node& item : node.one_or_more()) {
    for_each_sweep_value(item, max_schemes, add);
  }
}

bool is_for_triangles(const PluginChoice& reconstructor) {
  return reconstructor.make<Reconstructor>()->traits().geometry != Geometry::grid;
}

Keys reference_keys(KeyContext& context, ReferencePlan& reference) {
  Keys keys =
      part_keys(context, reference.scheme, "", "weno5-z; chweno4-tri where it runs on the mesh",
                "filtered; abgrall on the mesh");
  const auto read = [&context, &reference](const Node& node) {
    reference.resolution = context.resolution(node);
  };
  const auto write = [&reference] {
    return reference.resolution.empty() ? Json() : Json(reference.resolution);
  };
  keys.insert(
      keys.begin(),
      {"resolution", "Of its grid", {resolution_schema(), read, write}, "four times the finest"});
  return keys;
}

bool runs_on_mesh(const ReferencePlan& reference, const std::optional<MeshPlan>& mesh) {
  if (!mesh || reference.scheme.reconstructor.entry != nullptr) {
    return mesh && is_for_triangles(reference.scheme.reconstructor);
  }
  return !mesh->file.empty() || !mesh->groups.empty() || reference.resolution.empty();
}

/// Such a scheme may have no use for a numerical Hamiltonian, and then refuses one that is named.
bool is_field_scheme(const PluginChoice& choice) {
  return choice.entry != nullptr &&
         dynamic_cast<const FieldScheme*>(choice.make_plugin().get()) != nullptr;
}

void read_reference(KeyContext& context, const Node& node) {
  Manifest& manifest = context.manifest;
  if (node.is_boolean() && !node.boolean()) {
    return;
  }
  ReferencePlan& reference = manifest.reference.emplace();
  reference.scheme.label = "reference";
  reference.scheme.place = node.path();
  reference.scheme.step_power = 1;
  if (node.is_object()) {
    read_keys(reference_keys(context, reference), node);
  } else if (!node.is_boolean()) {
    reference.resolution = context.resolution(node);
  }
  reference.is_on_mesh = runs_on_mesh(reference, manifest.mesh);
  if (!reference.is_on_mesh && reference.scheme.hamiltonian.entry == nullptr &&
      !is_field_scheme(reference.scheme.discretisation)) {
    // It converges to the viscosity solution even if H is not convex.
    reference.scheme.hamiltonian =
        context.plugin_named(node, Kind::numerical_hamiltonian, "filtered");
  }
  fill_in(context, reference.scheme, node, reference.is_on_mesh);
  if (!reference.resolution.empty() || reference.is_on_mesh) {
    return;
  }
  if (manifest.mesh) {
    node.fail("on a mesh, the reference needs the resolution of its grid");
  }
  reference.resolution.assign(context.setup.axes.size(), 0);
  for (const auto& level : manifest.grid.resolutions) {
    for (std::size_t axis = 0; axis < level.size(); ++axis) {
      reference.resolution[axis] = std::max(reference.resolution[axis], 4 * level[axis]);
    }
  }
}

}  // namespace

kernel::Scheme read_one_scheme(const Registry& registry, const Json& scheme,
                               const std::string& place) {
  const ManifestReader reader{registry};
  KeyContext context{.reader = &reader};
  const Node node(scheme, place);
  std::optional<SchemeChoice> read;
  for_each_sweep_value(node, max_schemes, [&](const Node& variant, const std::string& /*values*/) {
    if (read) {
      node.fail("a sweep stands for several schemes, and this is one run; run a study instead");
    }
    read = read_scheme(context, variant);
  });
  return static_cast<const kernel::Scheme&>(read.value());
}

Key schemes_key(KeyContext& context) {
  const auto write = [&context] {
    Json list = Json::array();
    for (SchemeChoice& scheme : context.manifest.schemes) {
      list.push_back(write_keys(scheme_keys(context, scheme)));
    }
    return list;
  };
  return required({"schemes",
                   "Each runs at each resolution. A scheme is the name of a reconstructor or a "
                   "discretisation, or an object",
                   {one_or_list_schema(definition_schema("scheme")),
                    [&context](const Node& node) { read_schemes(context, node); }, write,
                    scheme_keys(context, context.blank.scheme)}});
}

Key reference_key(KeyContext& context) {
  std::optional<ReferencePlan>& reference = context.manifest.reference;
  return {
      "reference",
      "A fine run to measure errors against: true, its resolution, or an object",
      {R"({"if": {"type": "object"}, "then": "#keys", "else": {"anyOf": [{"type": "boolean"}, )" +
           resolution_schema() + "]}}",
       [&context](const Node& node) { read_reference(context, node); },
       [&context, &reference] {
         return reference ? write_keys(reference_keys(context, *reference)) : Json();
       },
       reference_keys(context, context.blank.reference)}};
}

}  // namespace hjlab
