// The only code that calls MPI. It is a library of its own, loaded only under a launcher.
#include <mpi.h>

#include "hjlab/communicator.hpp"
#include "hjlab/error.hpp"

namespace hjlab {
namespace {

class MpiHaloExchange : public HaloExchange {
 public:
  MpiHaloExchange(const std::vector<int>& ranks, const std::vector<int>& shape,
                  const std::vector<Transfer>& transfers) {
    const int dimension = static_cast<int>(ranks.size());
    // Every axis may wrap: the caller lists no transfer across a physical boundary.
    const std::vector<int> wraps(ranks.size(), 1);
    MPI_Cart_create(MPI_COMM_WORLD, dimension, ranks.data(), wraps.data(), 0, &grid_);
    int rank = 0;
    MPI_Comm_rank(grid_, &rank);
    for (const Transfer& transfer : transfers) {
      Link link;
      std::vector<int> place(ranks.size());
      MPI_Cart_coords(grid_, rank, dimension, place.data());
      for (int axis = 0; axis < dimension; ++axis) {
        place[axis] += transfer.direction[axis];
        // With two ranks on an axis both neighbours are one rank, so tags name the direction.
        link.send_tag = 3 * link.send_tag + 1 + transfer.direction[axis];
        link.receive_tag = 3 * link.receive_tag + 1 - transfer.direction[axis];
      }
      MPI_Cart_rank(grid_, place.data(), &link.neighbour);
      link.send = part(shape, transfer.extents, transfer.send_start);
      link.receive = part(shape, transfer.extents, transfer.receive_start);
      links_.push_back(link);
    }
  }

  MpiHaloExchange(const MpiHaloExchange&) = delete;
  MpiHaloExchange& operator=(const MpiHaloExchange&) = delete;

  ~MpiHaloExchange() override {
    for (Link& link : links_) {
      MPI_Type_free(&link.send);
      MPI_Type_free(&link.receive);
    }
    MPI_Comm_free(&grid_);
  }

  void start(double* array) override {
    for (const Link& link : links_) {
      MPI_Irecv(array, 1, link.receive, link.neighbour, link.receive_tag, grid_,
                &requests_.emplace_back());
      MPI_Isend(array, 1, link.send, link.neighbour, link.send_tag, grid_,
                &requests_.emplace_back());
    }
  }

  void poll() override {
    int done = 0;
    MPI_Testall(static_cast<int>(requests_.size()), requests_.data(), &done, MPI_STATUSES_IGNORE);
    if (done != 0) {
      requests_.clear();
    }
  }

  void finish() override {
    MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
    requests_.clear();
  }

 private:
  struct Link {
    int neighbour = 0;
    int send_tag = 0;
    int receive_tag = 0;
    MPI_Datatype send = MPI_DATATYPE_NULL;
    MPI_Datatype receive = MPI_DATATYPE_NULL;
  };

  static MPI_Datatype part(const std::vector<int>& shape, const std::vector<int>& extents,
                           const std::vector<int>& start) {
    MPI_Datatype type = MPI_DATATYPE_NULL;
    MPI_Type_create_subarray(static_cast<int>(shape.size()), shape.data(), extents.data(),
                             start.data(), MPI_ORDER_C, MPI_DOUBLE, &type);
    MPI_Type_commit(&type);
    return type;
  }

  MPI_Comm grid_ = MPI_COMM_NULL;
  std::vector<Link> links_;
  std::vector<MPI_Request> requests_;
};

/// MPI's default error handler ends the job, so no call's status needs checking.
class MpiWorld : public Communicator {
 public:
  explicit MpiWorld(const char* launched) {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    if (provided < MPI_THREAD_FUNNELED) {
      MPI_Finalize();
      throw InputError("this MPI library does not allow threads (MPI_THREAD_FUNNELED)");
    }
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    if (size_ == 1) {
      MPI_Finalize();
      throw InputError("the launcher started " + std::string(launched) +
                       " ranks, but MPI sees one; use the mpirun of the MPI library that hjlab was "
                       "built with");
    }
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &ranks_on_node_);
    MPI_Comm_free(&node);
  }
  MpiWorld(const MpiWorld&) = delete;
  MpiWorld& operator=(const MpiWorld&) = delete;
  ~MpiWorld() override { MPI_Finalize(); }

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  int ranks_on_node() const override { return ranks_on_node_; }

  void broadcast(std::span<std::byte> bytes, int from) const override {
    MPI_Bcast(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, from, MPI_COMM_WORLD);
  }

  void merge_at_root(std::span<double> values) const override {
    // Bits, not a sum: −0.0 must arrive as it left.
    MPI_Reduce(is_root() ? MPI_IN_PLACE : values.data(), is_root() ? values.data() : nullptr,
               static_cast<int>(values.size()), MPI_UINT64_T, MPI_BOR, 0, MPI_COMM_WORLD);
  }

  std::unique_ptr<HaloExchange> halo_exchange(
      const std::vector<int>& ranks, const std::vector<int>& shape,
      const std::vector<Transfer>& transfers) const override {
    return std::make_unique<MpiHaloExchange>(ranks, shape, transfers);
  }

  void abort(int status) const override { MPI_Abort(MPI_COMM_WORLD, status); }

 protected:
  void reduce_max(std::span<double> values) const override {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_MAX,
                  MPI_COMM_WORLD);
  }

 private:
  int rank_ = 0;
  int size_ = 1;
  int ranks_on_node_ = 1;
};

}  // namespace

extern "C" [[gnu::visibility("default")]] Communicator* hjlab_mpi_world(const char* launched) {
  return new MpiWorld(launched);
}

}  // namespace hjlab
