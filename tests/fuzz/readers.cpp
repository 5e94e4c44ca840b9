// A libFuzzer target for one reader, chosen by HJLAB_FUZZ. A reader may accept its input or throw
// InputError; anything else is a finding. tools/fuzz builds and runs it.
#include <cstdlib>
#include <string_view>

#include "hjlab/dual.hpp"
#include "hjlab/expression.hpp"
#include "hjlab/field_formula.hpp"
#include "hjlab/search_path.hpp"
#include "study/manifest/manifest.hpp"
#include "study/manifest/npy_array.hpp"

namespace {

using namespace hjlab;

void read_manifest(std::string_view bytes) {
  static const Registry registry(plugin_search_path({}));
  const ManifestReader reader{registry};
  const std::string resolved = manifest_text(reader.parse(bytes, "fuzz.json"));
  try {
    if (manifest_text(reader.parse(resolved, "fuzz.json")) != resolved) {
      std::abort();
    }
  } catch (const InputError& error) {
    throw std::logic_error(std::string("its own manifest is refused: ") + error.what());
  }
}

void read_formula(std::string_view text) {
  const Expression parsed(text, Symbols::coordinates(3));
  parsed.evaluate<Dual<Interval>>([](int index) { return Dual<Interval>(Interval(-1, index), 1); });

  Setup setup{.axes = {{}, {}, {}}};
  bind_inputs(setup, {{"a", 2}}, {{"c", NodalArray::of({2, 2, 2}, {1, 2, 3, 4, 5, 6, 7, 8})}});
  const FieldFormula formula(text, setup);
  Scratch scratch;
  const Points points{.dimension = 3,
                      .count = 5,
                      .spacing = 0.1,
                      .x = {scratch.uniform(0.3), scratch.uniform(-2), Field::one()}};
  formula.evaluate(points, scratch.take());
  formula.evaluate_slope(points, 1, scratch.take());
  formula.evaluate_range(points, 1, scratch.take(), scratch.take());
}

void read_array(std::string_view bytes) {
  const NpyArray array(bytes);
  Index last{};
  for (std::size_t axis = 0; axis < array.shape().size(); ++axis) {
    if (array.shape()[axis] == 0) {
      return;
    }
    last[axis] = array.shape()[axis] - 1;
  }
  array.at({});
  array.at(last);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const char* chosen = std::getenv("HJLAB_FUZZ");
  static const std::string_view name = chosen == nullptr ? "manifest" : chosen;
  const auto read = name == "formula" ? read_formula : (name == "npy" ? read_array : read_manifest);
  try {
    read({data, size});
  } catch (const InputError&) {
    // A refusal is a right answer.
  }
  return 0;
}
