#include "assembler.hpp"

#if defined(__x86_64__) && defined(__AVX__) && __has_include(<xbyak/xbyak_util.h>)

#include <xbyak/xbyak_util.h>

#include <algorithm>
#include <bit>
#include <map>

namespace hjlab::formula {
namespace {

using Line = MachineCode::Line;
using Place = MachineCode::Place;
using Xbyak::Ymm;

constexpr int lanes = 4, vector_bytes = 32;
/// The first three vector registers are for the work within one line.
constexpr int first_kept = 3, vector_registers = 16;
constexpr int pointer_registers = 11;

class Assembler : public Xbyak::CodeGenerator {
 public:
  explicit Assembler(const std::vector<Line>& lines)
      : CodeGenerator(512 + 256 * lines.size(), Xbyak::DontSetProtectRWE),
        lines_(lines),
        last_use_(lines.size(), -1),
        register_of_(lines.size(), -1) {
    for (int n = 0; n < std::ssize(lines); ++n) {
      for (const Place& operand : lines[n].operands) {
        if (operand.kind == Place::Kind::result) {
          last_use_[operand.index] = n;
        }
      }
    }
    write_function();
    write_constants();
    setProtectModeRE();
  }

 private:
  void write_function() {
    // Each line has a place on the stack, for a result that finds no register.
    const Xbyak::util::StackFrame frame(this, 2, pointer_registers + 1,
                                        static_cast<int>(lines_.size()) * vector_bytes);
    arrays_ = frame.p[0];
    point_ = frame.t[0];
    const auto keep_pointer = [&](int array) {
      if (array >= 0 && !pointers_.contains(array) && pointers_.size() < pointer_registers) {
        const Xbyak::Reg64 free = frame.t[pointers_.size() + 1];
        mov(pointers_[array] = free, ptr[arrays_ + sizeof(double*) * array]);
      }
    };
    for (const Line& line : lines_) {
      for (int k = 0; k < operand_count(line.operation); ++k) {
        keep_pointer(line.operands[k].kind <= Place::Kind::uniform ? line.operands[k].index : -1);
      }
      keep_pointer(line.array);
    }
    xor_(point_, point_);
    align(32);
    const Xbyak::Label next_vector = L();
    for (int n = 0; n < std::ssize(lines_); ++n) {
      write_line(n);
    }
    add(point_, lanes);
    cmp(point_, frame.p[1]);
    jb(next_vector, T_NEAR);
    vzeroupper();
  }

  void write_constants() {
    align(vector_bytes);
    for (auto& [bits, label] : constants_) {
      L(label);
      for (int lane = 0; lane < lanes; ++lane) {
        dq(bits);
      }
    }
  }

  Xbyak::Address with_bits(std::uint64_t bits) { return yword[rip + constants_[bits]]; }
  Xbyak::Address number(double value) { return with_bits(std::bit_cast<std::uint64_t>(value)); }
  Xbyak::Address on_stack(int line) { return yword[rsp + std::size_t{vector_bytes} * line]; }

  /// The address may pass through rax, and so must be used at once.
  Xbyak::Address in_array(int array, bool is_uniform = false) {
    const auto kept = pointers_.find(array);
    if (kept == pointers_.end()) {
      mov(rax, ptr[arrays_ + sizeof(double*) * array]);
    }
    const Xbyak::Reg64 first = kept == pointers_.end() ? rax : kept->second;
    return is_uniform ? yword[first] : yword[first + point_ * sizeof(double)];
  }

  /// The register that holds an operand: its own, or else `spare`.
  Ymm loaded(const Place& place, const Ymm& spare) {
    if (place.kind == Place::Kind::result && register_of_[place.index] >= 0) {
      return Ymm(register_of_[place.index]);
    }
    vmovupd(spare, place.kind == Place::Kind::constant ? number(place.constant)
                   : place.kind == Place::Kind::result
                       ? on_stack(place.index)
                       : in_array(place.index, place.kind == Place::Kind::uniform));
    return spare;
  }

  /// A register that no later line reads, or −1.
  int free_register(int line) const {
    for (int index = first_kept; index < vector_registers; ++index) {
      if (kept_until_[index] <= line) {
        return index;
      }
    }
    return -1;
  }

  void write_line(int n) {
    const Line& line = lines_[n];
    std::array<Ymm, 3> operands{ymm0, ymm1, ymm2};
    for (int k = 0; k < operand_count(line.operation); ++k) {
      operands[k] = loaded(line.operands[k], operands[k]);
    }
    const int own = register_of_[n] = free_register(n);
    const Ymm result(std::max(own, 0));
    write_operation(line.operation, result, operands[0], operands[1], operands[2]);
    if (own >= 0) {
      kept_until_[own] = last_use_[n];
    } else {
      vmovupd(on_stack(n), result);
    }
    if (line.array >= 0) {
      vmovupd(in_array(line.array), result);
    }
  }

  /// As apply() in expression.hpp. `out` may be an operand, and operand k may be ymm k.
  void write_operation(Operation operation, const Ymm& out, const Ymm& a, const Ymm& b,
                       const Ymm& c) {
    const auto truth = [&](const Ymm& to, const Ymm& mask) { vandpd(to, mask, number(1)); };
    const auto find_nonzero = [&] {
      vcmpneqpd(ymm0, a, number(0));
      vcmpneqpd(ymm1, b, number(0));
    };
    // clang-format off
    switch (operation) {
      case Operation::sqr: vmulpd(out, a, a); break;
      case Operation::sqrt: vsqrtpd(out, a); break;
      case Operation::abs: vandpd(out, a, with_bits(~std::uint64_t{0} >> 1U)); break;
      case Operation::add: vaddpd(out, a, b); break;
      case Operation::subtract: vsubpd(out, a, b); break;
      case Operation::multiply: vmulpd(out, a, b); break;
      case Operation::divide: vdivpd(out, a, b); break;
      case Operation::min: vminpd(out, a, b); break;
      case Operation::max: vmaxpd(out, a, b); break;
      case Operation::mean: vaddpd(out, a, b); vmulpd(out, out, number(0.5)); break;
      case Operation::less: vcmpltpd(out, a, b); truth(out, out); break;
      case Operation::less_equal: vcmplepd(out, a, b); truth(out, out); break;
      case Operation::equal: vcmpeqpd(out, a, b); truth(out, out); break;
      case Operation::not_equal: vcmpneqpd(out, a, b); truth(out, out); break;
      case Operation::both: find_nonzero(); vandpd(out, ymm0, ymm1); truth(out, out); break;
      case Operation::either: find_nonzero(); vorpd(out, ymm0, ymm1); truth(out, out); break;
      case Operation::choose: vcmpneqpd(ymm0, a, number(0)); vblendvpd(out, c, b, ymm0); break;
      case Operation::sign:
        vcmpgtpd(ymm1, a, number(0)); truth(ymm1, ymm1);
        vcmpltpd(ymm2, a, number(0)); truth(ymm2, ymm2);
        vsubpd(out, ymm1, ymm2);
        break;
      default: throw std::logic_error("an operation has no machine code");
    }
    // clang-format on
  }

  const std::vector<Line>& lines_;
  /// For each line, the last that reads its result, and the register that holds it, or −1.
  std::vector<int> last_use_;
  std::vector<int> register_of_;
  std::array<int, vector_registers> kept_until_ = {};
  Xbyak::Reg64 arrays_;
  Xbyak::Reg64 point_;
  std::map<int, Xbyak::Reg64> pointers_;
  std::map<std::uint64_t, Xbyak::Label> constants_;
};

bool system_allows_new_code() {
  try {
    return assemble({}) != nullptr;
  } catch (const Xbyak::Error&) {
    return false;
  }
}

}  // namespace

bool can_assemble(Operation operation) {
  using enum Operation;
  static const bool is_allowed = system_allows_new_code();
  constexpr std::array known{sqr,    sqrt,      abs,  add,    subtract, multiply,
                             divide, min,       max,  mean,   less,     less_equal,
                             equal,  not_equal, both, either, choose,   sign};
  return is_allowed && std::ranges::find(known, operation) != known.end();
}

std::shared_ptr<const void> assemble(const std::vector<Line>& lines) {
  const auto assembler = std::make_shared<const Assembler>(lines);
  return {assembler, assembler->getCode()};
}

}  // namespace hjlab::formula

#else

namespace hjlab::formula {

bool can_assemble(Operation /*operation*/) { return false; }

std::shared_ptr<const void> assemble(const std::vector<MachineCode::Line>& /*lines*/) {
  throw std::logic_error("this build makes no machine code");
}

}  // namespace hjlab::formula

#endif
