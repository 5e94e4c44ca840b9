#include "product.hpp"

#include <algorithm>
#include <chrono>

#include "contender.hpp"
#include "hjlab/buffer.hpp"
#include "hjlab/run.hpp"
#include "hjlab/search_path.hpp"
#include "hjlab/threads.hpp"

namespace hjlab::benchmark {
namespace {

kernel::Recipe recipe_of(const Workload& workload) {
  const auto part = [](Kind kind, const Named& named) {
    return named.name.empty() ? PluginChoice() : plugins().choose(kind, named);
  };
  kernel::Recipe recipe{
      .registry = &plugins(),
      .problem = kernel::make_problem(part(Kind::problem, workload.problem)),
      .scheme = {.discretisation = part(Kind::discretisation, workload.discretisation),
                 .reconstructor = part(Kind::reconstructor, workload.reconstructor),
                 .hamiltonian = part(Kind::numerical_hamiltonian, workload.hamiltonian),
                 .limiter = part(Kind::limiter, workload.limiter)}};
  const std::vector<Axis> axes = recipe.problem->setup().axes;
  if (workload.mesh_size > 0) {
    const auto source = part(Kind::mesh_source, {default_choice::mesh_source}).make<MeshSource>();
    recipe.domain.mesh =
        std::make_shared<MeshData>(source->generate(axes[0], axes[1], workload.mesh_size));
    recipe.domain.refinements = workload.resolution;
  } else {
    recipe.domain.intervals.assign(axes.size(), workload.resolution);
  }
  // A race must not reach the end.
  recipe.end = 1e3;
  return recipe;
}

class Product : public Contender {
 public:
  Product(const Workload& workload, int threads) : threads_(threads), run_(recipe_of(workload)) {}

  double step() override {
    set_thread_count(threads_);
    const std::int64_t before = run_.clock().stages;
    run_.step(run_.time() + 1);
    return static_cast<double>(run_.clock().stages - before) *
           static_cast<double>(run_.layout().points());
  }

  std::vector<double> phi() override {
    set_thread_count(threads_);
    return run_.read("phi");
  }

 private:
  int threads_;
  kernel::Run run_;
};

class ReconstructionAlone : public Contender {
 public:
  ReconstructionAlone(const std::string& name, int axes)
      : scheme_(PluginChoice{&plugins().get(Kind::reconstructor, name)}.make<Reconstructor>()),
        axes_(axes) {
    const std::size_t room = 2 * points;
    double* slopes = slopes_.reserve(room);
    for (std::size_t i = 0; i < room; ++i) {
      slopes[i] = sin(0.01 * static_cast<double>(i));
    }
    line_ = {.along = points,
             .slopes = slopes,
             .minus = minus_.reserve(room),
             .plus = plus_.reserve(room)};
  }

  double step() override {
    constexpr int repeats = 1000;
    for (int n = 0; n < repeats * axes_; ++n) {
      static_cast<const GridReconstructor&>(*scheme_).reconstruct(line_);
    }
    return 1.0 * repeats * points;
  }

  std::vector<double> phi() override { return {}; }

 private:
  static constexpr std::size_t points = 768;

  std::shared_ptr<const Reconstructor> scheme_;
  int axes_;
  Buffer slopes_, minus_, plus_;
  Tile line_;
};

}  // namespace

const Registry& plugins() {
  static const Registry registry(plugin_search_path({}));
  return registry;
}

std::string with_double_quotes(std::string manifest) {
  std::replace(manifest.begin(), manifest.end(), '\'', '"');
  return manifest;
}

std::unique_ptr<Contender> product(const Workload& workload, int threads) {
  set_thread_count(threads);
  return std::make_unique<Product>(workload, threads);
}

std::unique_ptr<Contender> reconstruction_alone(const std::string& name, int axes) {
  return std::make_unique<ReconstructionAlone>(name, axes);
}

double seconds_of(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

std::vector<double> race(const std::vector<Contender*>& contenders, int rounds,
                         decltype(&seconds_of) clock) {
  std::vector<double> best(contenders.size(), infinity);
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t n = 0; n < contenders.size(); ++n) {
      // The first of the two steps brings the contender's data back into the cache.
      for (int repeat = 0; repeat < 2; ++repeat) {
        double work = 0;
        const double seconds = clock([&] { work = contenders[n]->step(); });
        best[n] = min(best[n], 1e9 * seconds / work);
      }
    }
  }
  return best;
}

}  // namespace hjlab::benchmark
