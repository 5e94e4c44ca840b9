// Changes made to a manifest's JSON before it is read: overrides, cases and sweeps.
#pragma once

#include <functional>
#include <string>

#include "hjlab/registry.hpp"
#include "study/manifest/node.hpp"

namespace hjlab {

/// Whether a scheme given by this name alone is a discretisation, and not a reconstructor.
bool names_discretisation(const Registry& registry, const std::string& name);

/// Applies each KEY.PATH=VALUE. `registry` is needed only if `root` has schemes.
void apply_overrides(Json& root, const Words& overrides, const Registry* registry = nullptr);

/// A manifest without what belongs to the whole study alone.
Json shared_by_cases(const Node& root);

/// The manifest of one entry of `cases`. Objects are merged key by key; any other value, and a
/// plugin of another name, replaces the root's.
Json laid_over(const Node& root, const Node& entry);

/// Parses `bytes`, applies each KEY.PATH=VALUE, and hands `use` the root.
void with_overrides(std::string_view bytes, const Words& overrides,
                    const std::function<void(const Node&)>& use);

/// Calls `use(scheme, "key=value, …")` once for each combination of the values that `scheme`
/// gives as {"sweep": [...]}; once, with no text, if it has none.
void for_each_sweep_value(const Node& scheme, std::size_t limit,
                          const std::function<void(const Node&, const std::string&)>& use);

}  // namespace hjlab
