#include "fissura/model/solution.hpp"

namespace fissura {

std::vector<FormulaView> CrackSolution::formulas() const {
  std::vector<FormulaView> all;
  for (std::size_t which = 0; which < approximations.size(); ++which) {
    all.push_back({approximation_names[which], &approximations[which]});
  }
  for (const FormulaReach& further : further_formulas) {
    all.push_back({further.name, &further.reach});
  }
  return all;
}

const Matrix<double>* CrackSolution::formula(std::string_view name) const {
  const std::vector<FormulaView> all = formulas();
  const auto found = std::ranges::find(all, name, &FormulaView::name);
  return found == all.end() ? nullptr : found->reach;
}

void CrackSolution::set_formula(FormulaReach formula) {
  const auto* const slot = std::ranges::find(approximation_names, formula.name);
  if (slot != approximation_names.end()) {
    approximations[static_cast<std::size_t>(slot - approximation_names.begin())] =
        std::move(formula.reach);
    return;
  }
  std::erase_if(further_formulas,
                [&](const FormulaReach& own) { return own.name == formula.name; });
  further_formulas.push_back(std::move(formula));
}

} // namespace fissura
