#include "graft/search/detail/pop_budget.hpp"
#include "support/catch.hpp"

namespace budget_test {

std::size_t pops_for(double error, double stage_loss, double cell_loss) {
  graft::detail::PopBudget budget({.beam = 100, .tolerance = 6});
  for (int i = 0; i < 16; ++i) budget.observe(i % 2 == 0 ? error : -error);
  std::size_t pops = 0;
  while (budget.allows(pops + 1, stage_loss, cell_loss)) ++pops;
  return pops;
}

TEST_CASE("a cell at the tolerance, or a stage at a third of it, gets a sixteenth of the pops") {
  const double error = GENERATE(0.25, 64.0);
  CHECK(pops_for(error, 0, 0) == 1600);
  CHECK(pops_for(error, 0, 6 * error) == 100);
  CHECK(pops_for(error, 2 * error, 0) == 100);
  CHECK(pops_for(error, error, 3 * error) == 100);
}

TEST_CASE("a cell that promises more than its stage has scored does not make up for the stage's loss") {
  CHECK(pops_for(1, 2, -5) == 100);
  CHECK(pops_for(1, 2, -std::numeric_limits<double>::infinity()) == 100);
}

}  // namespace budget_test
