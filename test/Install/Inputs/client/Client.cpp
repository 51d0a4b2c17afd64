#include "reconfigure/Logic/Solver.h"
#include <cstdio>

int main() {
  using namespace reconfigure;
  FeatureModel Model;
  Model.Features["LEVEL"] = {"LEVEL", /*Boolean=*/false, 0, 5};
  Formula Condition = llvm::cantFail(Formula::parse("(NET) && (LEVEL >= 3)"));
  if (Solver(Model).satisfiable(Condition))
    std::printf("%s is satisfiable\n", Condition.str().c_str());
}
