#pragma once

// PTX, as much of it as nvcc writes for our kernels. The meanings are those of NVIDIA's "Parallel
// Thread Execution ISA". Anything else is an error, so a new instruction is never passed over.

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace fissura::ptx {

/// Such as s32 or f32. A predicate has one bit.
struct Type {
  char kind = 'b';
  int bits = 32;
};

/// Works out one lane's result from the bits of its sources.
using Formula = std::uint64_t (*)(const std::uint64_t* sources, Type type);

enum class Action : std::uint8_t {
  compute,
  split,
  load,
  store,
  add_to,
  active_lanes,
  ballot,
  branch,
  barrier,
  leave
};
enum class Space : std::uint8_t { parameter, shared, global };

/// Constants and special values are registers too, which are set before a thread starts.
struct Instruction {
  std::string text;
  Action action = Action::compute;
  int guard = -1;
  bool guard_wanted = true;
  bool is_labelled = false;

  Formula formula = nullptr;
  Type type, result;
  std::vector<int> targets, sources;

  Space space = Space::global;
  int base = -1;
  std::int64_t offset = 0;
  std::size_t destination = 0; ///< Of a branch.
};

struct Kernel {
  /// Parameter i lies at i times this.
  static constexpr std::uint64_t parameter_spacing = 1 << 16;

  std::vector<Instruction> instructions;
  std::map<std::string, int> registers;
  std::map<int, std::uint64_t> constants;
};

/// By mangled name.
std::map<std::string, Kernel> read_kernels(const std::string& text);

/// For an opcode without its types, such as `mul.hi` or `setp.lt`; null if there is none.
Formula formula_for(const std::string& name, Type type);

} // namespace fissura::ptx
