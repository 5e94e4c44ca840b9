#include "scheme.hpp"

#include <algorithm>

#include "hjlab/field_scheme.hpp"
#include "raised.hpp"
#include "view.hpp"

namespace hjlab::python {
namespace {

nb::object hosting(const char* name) { return nb::module_::import_("hjlab._hosting").attr(name); }

/// What a hjlab._hosting.Host says of its scheme.
struct SchemeFacts {
  using Attribute = std::variant<bool, int, double, std::string>;

  SchemeFacts(nb::handle its_host, Watch* its_watch)
      : host(shared(nb::borrow(its_host))),
        watch(its_watch),
        traits{.order = nb::cast<int>(its_host.attr("order")),
               .cfl = nb::cast<double>(its_host.attr("cfl"))},
        is_implicit(nb::cast<bool>(its_host.attr("is_implicit"))),
        members(nb::cast<Words>(its_host.attr("members"))),
        attributes(nb::cast<decltype(attributes)>(its_host.attr("attributes"))) {}

  SharedObject host;
  Watch* watch;
  DiscretisationTraits traits;
  bool is_implicit;
  /// Those that it overrides.
  Words members;
  std::vector<std::pair<std::string, Attribute>> attributes;
};

class PythonScheme final : public FieldScheme {
 public:
  void supply(std::shared_ptr<const SchemeFacts> facts) {
    facts_ = std::move(facts);
    attributes_ = facts_->attributes;
  }

  /// Its attributes count as parameters, so that results say what ran.
  void declare(Parameters& parameters) override {
    for (auto& attribute : attributes_) {
      const auto add = [&](auto& value) {
        parameters.add(attribute.first.c_str(), value, "An attribute");
      };
      std::visit(add, attribute.second);
    }
  }

  void prepare() override {
    const auto changed = std::ranges::mismatch(attributes_, facts_->attributes).in1;
    if (changed != attributes_.end()) {
      throw ParameterError(changed->first,
                           "the instance has another value; make an instance with this one");
    }
  }

  DiscretisationTraits traits() const override { return facts_->traits; }
  FieldTraits field_traits(int /*dimension*/) const override {
    return {.is_implicit = facts_->is_implicit};
  }

  Array start(const On& on) const override {
    return in_python(on, [&](const View& view) {
      caller_ = shared(facts_->host->attr("caller")());
      return array_of(caller_->attr("start")(view), on);
    });
  }

  Array values(const Array& u, const On& on) const override {
    if (!overrides("values")) {
      return u;
    }
    return in_python(on, [&](const View& view) {
      const nb::object phi = caller_->attr("values")(to_numpy(u), view);
      return phi.is_none() ? u : array_of(phi, on);
    });
  }

  Array rate(const Array& u, const On& on) const override {
    return in_python(on, [&](const View& view) {
      return array_of(caller_->attr("rate")(to_numpy(u), view), on);
    });
  }

  Array step(const Array& u, double dt, const On& on) const override {
    if (!overrides("step")) {
      return FieldScheme::step(u, dt, on);
    }
    return in_python(on, [&](const View& view) {
      return array_of(caller_->attr("step")(to_numpy(u), dt, view), on);
    });
  }

  PerAxis<double> max_speed(const Array& u, const On& on) const override {
    if (!overrides("max_speed")) {
      return FieldScheme::max_speed(u, on);
    }
    return in_python(on, [&](const View& view) {
      const auto given = nb::cast<Numbers>(caller_->attr("max_speed")(to_numpy(u), view));
      PerAxis<double> speeds{};
      std::ranges::copy(given, speeds.begin());
      return speeds;
    });
  }

 private:
  bool overrides(const char* member) const {
    return std::ranges::count(facts_->members, member) > 0;
  }

  static Array array_of(nb::handle values, const On& on) {
    return unknowns_from(nb::cast<InputArray>(values), on.grid());
  }

  template <class Call>
  std::invoke_result_t<Call, View> in_python(const On& on, Call call) const {
    const nb::gil_scoped_acquire acquired;
    if (facts_->watch != nullptr) {
      facts_->watch->suspect(nullptr);
    }
    try {
      const auto lasting = std::make_shared<const SchemeCall>();
      return call(View(on, lasting));
    } catch (nb::python_error& error) {
      fail_with(Raised(error));
    }
  }

  [[noreturn]] void fail_with(const Raised& raised) const {
    const auto is = [&](const char* test) {
      return nb::cast<bool>(hosting(test)(raised.exception()));
    };
    const auto text = nb::cast<std::string>(hosting("description")(raised.exception()));
    if (is("is_run_failure")) {
      throw std::runtime_error(text);
    }
    try {
      throw raised;
    } catch (const Raised&) {
      if (facts_->watch != nullptr) {
        facts_->watch->suspect(std::current_exception());
        if (is("is_interruption")) {
          facts_->watch->cancel_for_suspect();
        }
      }
      if (is("is_refusal")) {
        std::throw_with_nested(InputError(text));
      }
      std::throw_with_nested(std::runtime_error(text));
    }
  }

  std::shared_ptr<const SchemeFacts> facts_;
  decltype(SchemeFacts::attributes) attributes_;
  /// A hjlab._hosting.Caller, which knows the shape of this run's unknowns.
  mutable SharedObject caller_;
};

Entry entry_of(nb::handle host, Watch* watch) {
  const auto text = [&](const char* name) { return nb::cast<std::string>(host.attr(name)); };
  const auto supply = [facts = std::make_shared<const SchemeFacts>(host, watch)](Plugin& plugin) {
    static_cast<PythonScheme&>(plugin).supply(facts);
  };
  return {{Kind::discretisation, text("name"), "A scheme in Python",
           []() -> Plugin* { return new PythonScheme; }},
          text("place"),
          supply,
          text("digest")};
}

}  // namespace

HostedSchemes host_schemes(nb::handle tree, const Words& plugin_path, Watch* watch) {
  HostedSchemes hosted{load_plugins(plugin_path), {}, {}};
  const auto is_taken = nb::cpp_function([registry = hosted.registry](const std::string& name) {
    return std::ranges::any_of(all_kinds,
                               [&](Kind kind) { return registry->find(kind, name) != nullptr; });
  });
  const nb::object found = hosting("with_names")(tree, is_taken);
  hosted.tree = found[0];
  std::vector<Entry> entries;
  for (const nb::handle host : found[1]) {
    entries.push_back(entry_of(host, watch));
    hosted.instances[host.attr("name")] = host.attr("scheme");
  }
  if (!entries.empty()) {
    hosted.registry = std::make_shared<const Registry>(hosted.registry->with(entries));
  }
  return hosted;
}

}  // namespace hjlab::python
