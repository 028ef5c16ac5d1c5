#include <fissura/fissura.hpp>
#include <iostream>

int main() {
  const fissura::Scenario scenario =
      fissura::read_scenario(fissura::read_settings("joint.toml", {"run.realisations=1e5"}));
  const fissura::RunRecord record = fissura::run(scenario);
  const fissura::Validation validation = fissura::validate(record);
  std::cout << as_text(present(record).document) << verdict(validation) << '\n';
  return validation.passed ? 0 : 1;
}
