// The key `boundary`, and the parameter of that name of a problem such as `formula`.
#include <nlohmann/json.hpp>

#include "hjlab/text.hpp"
#include "study/manifest/manifest_keys.hpp"

namespace hjlab {
namespace {

using Ends = std::array<PluginChoice, 2>;

bool has_groups(const Node& node) { return node.is_object() && node.find("groups"); }

BoundaryTraits traits_of(const PluginChoice& choice) {
  return choice.make<BoundaryCondition>()->traits();
}

PluginChoice read_face(const KeyContext& context, const Node& node) {
  const bool is_old_name = node.is_text() && same_name(node.text(), "extrapolation");
  return is_old_name ? context.plugin_named(node, Kind::boundary, "extrapolate")
                     : context.plugin(node, Kind::boundary);
}

Ends read_ends(const KeyContext& context, const Node& node) {
  if (node.is_list()) {
    node.fail(R"(expected a boundary, or {"lower": …, "upper": …})");
  }
  if (!node.is_object() || node.find("name")) {
    const PluginChoice both = read_face(context, node);
    return {both, both};
  }
  node.allow_keys({"lower", "upper", "name"});
  const Ends ends{read_face(context, node.at("lower")), read_face(context, node.at("upper"))};
  if (traits_of(ends[0]).is_periodic != traits_of(ends[1]).is_periodic) {
    node.fail("an axis is periodic at both ends, or at neither");
  }
  return ends;
}

/// The boundary of a Setup that is most like these.
std::string plain_word(const Ends& ends) {
  const BoundaryTraits lower = traits_of(ends[0]);
  return implied_boundary(nearest_boundary(lower.takes_value ? lower : traits_of(ends[1])));
}

/// The problem's parameter `boundary`, if its plugin has one.
std::optional<Parameter> boundary_parameter(const KeyContext& context, const Node& problem) {
  const Entry* entry = problem.is_object()
                           ? context.reader->registry.find(Kind::problem, problem.at("name").text())
                           : nullptr;
  if (entry != nullptr) {
    const DeclaredPlugin declared(*entry);
    for (const Parameter& parameter : declared.parameters.all()) {
      if (is_boundary_parameter(parameter)) {
        return parameter;
      }
    }
  }
  return std::nullopt;
}

/// The problem's own `boundary`, if it says more than its plugin can read.
std::optional<Node> own_boundary(const KeyContext& context, const Node& problem) {
  const std::optional<Parameter> parameter = boundary_parameter(context, problem);
  const std::optional<Node> own = parameter ? problem.find("boundary") : std::nullopt;
  const auto is_plain = [&](const Node& item) {
    return item.is_text() && std::ranges::any_of(parameter->choices, [&](const std::string& word) {
             return same_name(word, item.text());
           });
  };
  return own && !std::ranges::all_of(own->one_or_more(), is_plain) ? own : std::nullopt;
}

kernel::Faces read_faces(const KeyContext& context, const Node& node) {
  const std::size_t axes = context.setup.axes.size();
  kernel::Faces faces;
  for (const Node& item : node.one_or_more()) {
    faces.push_back(read_ends(context, item));
  }
  if (faces.size() != 1 && faces.size() != axes) {
    node.fail("found " + std::to_string(faces.size()) +
              " entries; give one, or one for each axis of the domain (" + std::to_string(axes) +
              ")");
  }
  faces.resize(axes, Ends(faces.front()));
  return faces;
}

void read_groups(KeyContext& context, const Node& node) {
  Manifest& manifest = context.manifest;
  node.allow_keys({"groups", "others"});
  if (!manifest.mesh) {
    node.at("groups").fail("groups of edges need a mesh; on a grid, give a boundary for each axis");
  }
  for (const auto& [name, item] : node.at("groups").members()) {
    manifest.mesh->groups.emplace_back(name, read_face(context, item));
    if (traits_of(manifest.mesh->groups.back().second).is_periodic) {
      item.fail("a group cannot be periodic; make the problem's axis periodic");
    }
  }
  if (manifest.mesh->groups.empty()) {
    node.at("groups").fail("it names no group");
  }
  const auto& axes = context.setup.axes;
  const bool has_no_walls = std::ranges::count(axes, Boundary::periodic, &Axis::boundary) == 2;
  const std::optional<Node> own = own_boundary(context, context.root->at("problem"));
  std::optional<Node> others = node.find("others");
  others = !others && own && !has_groups(*own) ? own : others;
  const bool refuses = others && others->is_text() && same_name(others->text(), "none");
  manifest.mesh->groups_cover_all = refuses || (!others && (own || has_no_walls));
  if (manifest.mesh->groups_cover_all) {
    const PluginChoice unused = context.plugin_named(node, Kind::boundary, "extrapolate");
    manifest.faces.assign(axes.size(), {unused, unused});
  } else if (others) {
    manifest.faces = read_faces(context, *others);
  }
}

void read_boundary(KeyContext& context, const Node& node) {
  if (has_groups(node)) {
    read_groups(context, node);
    return;
  }
  context.manifest.faces = read_faces(context, node);
}

kernel::Faces read_scheme_faces(const KeyContext& context, const Node& node) {
  const std::optional<MeshPlan>& mesh = context.manifest.mesh;
  if (has_groups(node) || (mesh && !mesh->groups.empty())) {
    node.fail("groups of edges have one boundary for all schemes; compare those with `cases`");
  }
  kernel::Faces faces = read_faces(context, node);
  if (mesh &&
      kernel::periodic_axes(faces) != kernel::periodic_axes(context.filled_in({}, true).faces)) {
    node.fail("the schemes share one mesh, so they must be periodic where the study is");
  }
  return faces;
}

Json faces_json(const kernel::Faces& faces) {
  Json list;
  for (const Ends& ends : faces) {
    list.push_back({{"lower", plugin_json(ends[0])}, {"upper", plugin_json(ends[1])}});
  }
  return list;
}

/// `prefix` chooses the plugins' schemas, with sweeps or without.
std::string face_schema(const std::string& prefix = "") {
  return R"({"anyOf": [)" + definition_schema(prefix + kind_name(Kind::boundary)) +
         R"(, {"const": "extrapolation"}]})";
}

constexpr const char* closed_object = R"({"type": "object", "additionalProperties": false, )";

std::string faces_schema(const std::string& face) {
  const std::string ends =
      closed_object + std::string(R"("required": ["lower", "upper"], "properties": {"lower": )") +
      face + R"(, "upper": )" + face + "}}";
  return one_or_list_schema(R"({"anyOf": [)" + face + ", " + ends + "]}");
}

Json write_boundary(const Manifest& manifest) {
  Json faces = faces_json(manifest.faces);
  if (!manifest.mesh || manifest.mesh->groups.empty()) {
    return faces;
  }
  Json json;
  for (const auto& [name, choice] : manifest.mesh->groups) {
    json["groups"][name] = plugin_json(choice);
  }
  if (!faces.is_null()) {
    json["others"] = manifest.mesh->groups_cover_all ? Json("none") : faces;
  }
  return json;
}

}  // namespace

kernel::Faces read_faces(const Registry& registry, const Json& boundary, const std::string& place,
                         std::size_t axes) {
  const ManifestReader reader{registry};
  KeyContext context{.reader = &reader, .setup = {.axes = std::vector<Axis>(axes)}};
  read_boundary(context, Node(boundary, place));
  return context.manifest.faces;
}

bool is_boundary_parameter(const Parameter& parameter) {
  return parameter.name == "boundary" && std::holds_alternative<Words*>(parameter.member) &&
         contains(parameter.choices, implied_boundary(Boundary::away_from_zero));
}

Json with_plain_boundaries(const KeyContext& context, const Node& problem) {
  Json plain = problem.json();
  const std::optional<Node> own = own_boundary(context, problem);
  const std::optional<Node> top = context.root->find("boundary");
  const std::optional<Node> chosen = top && (own || !has_groups(*top)) ? top : own;
  if (!chosen || !boundary_parameter(context, problem)) {
    return plain;
  }
  for (const auto& [name, item] : problem.members()) {
    if (same_name(name, "boundary")) {
      plain.erase(name);
    }
  }
  const std::vector<Node> entries = chosen->one_or_more();
  const std::optional<Node> domain = problem.find("domain");
  // A wrong number of entries is reported where they are read.
  const bool fits = !domain || !domain->is_list() || domain->items().size() == entries.size();
  for (const Node& item : fits ? entries : std::vector{entries.front()}) {
    plain["boundary"].push_back(has_groups(item) ? implied_boundary(Boundary::extrapolate)
                                                 : plain_word(read_ends(context, item)));
  }
  return plain;
}

std::string boundary_schema() {
  const std::string face = face_schema(), faces = faces_schema(face), closed = closed_object;
  const std::string groups =
      closed + R"("required": ["groups"], "properties": {"groups": {"type": "object", )" +
      R"("additionalProperties": )" + face + R"(}, "others": {"anyOf": [{"const": "none"}, )" +
      faces + "]}}}";
  return R"({"anyOf": [)" + faces + ", " + groups + "]}";
}

Key scheme_boundary_key(const KeyContext& context, kernel::Faces& faces) {
  const std::string face =
      R"({"anyOf": [)" + face_schema("swept-") + ", " + closed_object +
      R"("required": ["sweep"], "properties": {"sweep": {"type": "array", "minItems": 1}}}]})";
  return {"boundary",
          "For this scheme alone",
          {faces_schema(face),
           [&context, &faces](const Node& node) { faces = read_scheme_faces(context, node); },
           [&faces] { return faces_json(faces); }},
          "the study's"};
}

Key boundary_key(KeyContext& context) {
  return {"boundary",
          "A boundary, or a list with one for each axis; an entry may be {lower, upper}. On a "
          "mesh, also {groups: {NAME: boundary}, others: boundary}",
          {boundary_schema(), [&context](const Node& node) { read_boundary(context, node); },
           [&context] { return write_boundary(context.manifest); }},
          "the problem's",
          [&context](const Node& root) {
            if (const std::optional<Node> own = own_boundary(context, root.at("problem"))) {
              read_boundary(context, *own);
            }
          }};
}

}  // namespace hjlab
