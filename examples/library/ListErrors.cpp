// Checks all configurations of one file, and prints each error's condition.

#include "reconfigure/Reconfigure.h"
#include <iostream>

int main(int Count, char **Words) {
  if (Count != 2) {
    std::cerr << "usage: list-errors FILE.c\n";
    return 2;
  }
  reconfigure::Outcome Done = reconfigure::run({"--check", Words[1]});
  for (const std::string &Failure : Done.Results.Errors)
    std::cerr << Failure << '\n';
  for (const reconfigure::Finding &F : Done.Results.Findings)
    if (F.Level == reconfigure::Severity::Error)
      std::cout << "line " << F.Where.Line << ": " << F.Message << " when "
                << F.Condition.str() << '\n';
  return Done.Status;
}
