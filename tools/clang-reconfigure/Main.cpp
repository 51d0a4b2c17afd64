#include "reconfigure/Driver/Tool.h"
#include "llvm/Support/InitLLVM.h"
#include "llvm/Support/PrettyStackTrace.h"

int main(int Count, const char **Words) {
  llvm::InitLLVM Handlers(Count, Words);
  llvm::setBugReportMsg("This is a bug in clang-reconfigure. Please report it "
                        "with the trace below.\n");
  return reconfigure::runTool(llvm::ArrayRef(Words, Count).drop_front());
}
