#include <algorithm>
#include <optional>
#include <sstream>
#include <stdexcept>

#include "program.hpp"

namespace fissura::ptx {
namespace {

using Words = std::vector<std::string>;

Words split_at(std::string text, std::string_view separators) {
  std::ranges::replace_if(
      text, [&](char c) { return separators.find(c) != std::string_view::npos; }, ' ');
  std::istringstream stream(text);
  Words words;
  for (std::string word; stream >> word;) {
    words.push_back(word);
  }
  return words;
}

/// A list in braces is one operand of several words, and an address one of a base and an offset.
std::vector<Words> operands_of(const std::string& text) {
  std::vector<Words> operands;
  for (std::size_t start = 0; start < text.size();) {
    std::size_t end = std::min(text.find(',', start), text.size());
    end = text.find('{', start) < end ? text.find('}', start) : end;
    if (Words words = split_at(text.substr(start, end - start), "{}[],+"); !words.empty()) {
      operands.push_back(words);
    }
    start = end + 1;
  }
  return operands;
}

std::optional<Type> type_named(const std::string& word) {
  if (word == "pred") {
    return Type{'b', 1};
  }
  if (word.size() > 1 && std::string_view("bsuf").find(word[0]) != std::string_view::npos &&
      std::isdigit(word[1]) != 0) {
    return Type{word[0], std::stoi(word.substr(1))};
  }
  return {};
}

class KernelReader {
public:
  void read_line(const std::string& line) {
    const Words words = split_at(line, ";");
    if (words.empty() || words[0][0] == '.') {
      return;
    }
    if (words[0].back() == ':') {
      labels_[words[0].substr(0, words[0].size() - 1)] = kernel_.instructions.size();
      return;
    }
    Instruction instruction{.text = line};
    const bool guarded = words[0][0] == '@';
    if (guarded) {
      instruction.guard_wanted = words[0][1] != '!';
      instruction.guard = slot(words[0].substr(instruction.guard_wanted ? 1 : 2));
    }
    const std::string& opcode = words[guarded ? 1 : 0];
    decode(split_at(opcode, "."), operands_of(line.substr(line.find(opcode) + opcode.size())),
           instruction);
    kernel_.instructions.push_back(instruction);
  }

  Kernel finish() {
    for (const auto& [index, label] : branches_) {
      kernel_.instructions[index].destination = labels_.at(label);
      kernel_.instructions.at(labels_.at(label)).is_labelled = true;
    }
    return kernel_;
  }

private:
  int slot(const std::string& word) {
    const auto [place, is_new] = kernel_.registers.try_emplace(word, kernel_.registers.size());
    if (is_new && word[0] != '%') {
      kernel_.constants[place->second] = constant(word);
    }
    return place->second;
  }

  static std::uint64_t constant(const std::string& word) {
    if (const std::size_t number = word.rfind("_param_"); number != std::string::npos) {
      return std::stoull(word.substr(number + 7)) * Kernel::parameter_spacing;
    }
    if (word.starts_with("_Z")) { // The block's shared memory, which is the only variable.
      return 0;
    }
    return word.starts_with("0f") ? std::stoull(word.substr(2), nullptr, 16)
                                  : std::stoull(word, nullptr, 0);
  }

  std::vector<int> slots(const Words& words) {
    std::vector<int> found(words.size());
    std::ranges::transform(words, found.begin(),
                           [this](const std::string& word) { return slot(word); });
    return found;
  }

  void decode(Words opcode, const std::vector<Words>& operands, Instruction& instruction) {
    if (const std::optional<Type> type = type_named(opcode.back())) {
      opcode.pop_back();
      instruction.type = instruction.result = *type;
    }
    const std::string& family = opcode[0];
    if (family == "bra") {
      instruction.action = Action::branch;
      branches_[kernel_.instructions.size()] = operands[0][0];
    } else if (family == "ret" || family == "bar") {
      instruction.action = family == "ret" ? Action::leave : Action::barrier;
    } else if (family == "ld" || family == "st" || family == "atom" || family == "red") {
      decode_access(opcode, operands, instruction);
    } else {
      instruction.targets = slots(operands[0]);
      for (std::size_t index = 1; index < operands.size(); ++index) {
        const std::vector<int> sources = slots(operands[index]);
        instruction.sources.insert(instruction.sources.end(), sources.begin(), sources.end());
      }
      decode_arithmetic(opcode, instruction);
    }
  }

  void decode_access(const Words& opcode, const std::vector<Words>& operands,
                     Instruction& instruction) {
    const std::map<std::string, Space> spaces{
        {"param", Space::parameter}, {"shared", Space::shared}, {"global", Space::global}};
    const bool adds = opcode[0] == "atom" || opcode[0] == "red";
    if (opcode.size() < 2 || !spaces.contains(opcode[1]) || (adds && opcode.back() != "add")) {
      throw std::runtime_error("unknown access:" + instruction.text);
    }
    const bool returns = opcode[0] == "ld" || opcode[0] == "atom";
    const Words& address = operands[returns ? 1 : 0];
    instruction.action = adds ? Action::add_to : returns ? Action::load : Action::store;
    instruction.space = spaces.at(opcode[1]);
    instruction.base = slot(address[0]);
    instruction.offset = address.size() > 1 ? std::stoll(address[1]) : 0;
    if (returns) {
      instruction.targets = slots(operands[0]);
    }
    if (opcode[0] != "ld") {
      instruction.sources = slots(operands.back());
    }
  }

  static void decode_arithmetic(Words opcode, Instruction& instruction) {
    if (const std::optional<Type> result = type_named(opcode.back())) {
      opcode.pop_back();
      instruction.result = *result;
    }
    std::string name = opcode[0];
    for (std::size_t index = 1; index < opcode.size(); ++index) {
      name += "." + opcode[index];
    }
    instruction.result.bits *= name.ends_with(".wide") ? 2 : 1;
    if (name == "activemask") {
      instruction.action = Action::active_lanes;
    } else if (name == "vote.sync.ballot") {
      instruction.action = Action::ballot;
    } else if (name == "mov" && instruction.targets.size() == 2 && instruction.type.bits == 64) {
      instruction.action = Action::split;
    } else {
      const bool joins =
          name == "mov" && instruction.sources.size() == 2 && instruction.type.bits == 64;
      instruction.formula = formula_for(joins ? "join" : name, instruction.type);
      if (instruction.formula == nullptr || instruction.targets.size() != 1) {
        throw std::runtime_error("unknown instruction:" + instruction.text);
      }
    }
  }

  Kernel kernel_;
  std::map<std::string, std::size_t> labels_;
  std::map<std::size_t, std::string> branches_;
};

} // namespace

std::map<std::string, Kernel> read_kernels(const std::string& text) {
  std::map<std::string, Kernel> kernels;
  for (std::size_t entry = text.find(".entry "); entry != std::string::npos;
       entry = text.find(".entry ", entry + 1)) {
    const std::size_t name = entry + 7;
    const std::size_t body = text.find("\n{", name) + 2;
    std::istringstream lines(text.substr(body, text.find("\n}", body) - body));
    KernelReader reader;
    for (std::string line; std::getline(lines, line);) {
      std::istringstream statements(line.substr(0, line.find("//")));
      for (std::string statement; std::getline(statements, statement, ';');) {
        // Braces about a statement only give its registers a scope.
        statement.erase(0, statement.find_first_not_of("{} \t"));
        reader.read_line(" " + statement);
      }
    }
    kernels[text.substr(name, text.find('(', name) - name)] = reader.finish();
  }
  return kernels;
}

} // namespace fissura::ptx
