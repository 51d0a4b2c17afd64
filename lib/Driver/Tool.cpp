#include "reconfigure/Driver/Tool.h"
#include "Build/Steps.h"
#include "Firmware/Firmware.h"
#include "Output/Output.h"
#include "reconfigure/Reconfigure.h"
#include "llvm/Config/llvm-config.h"
#include <csignal>

using namespace llvm;

namespace reconfigure {

/// Does what the options of \p R say, unless they are \p Bad.
static Outcome complete(Run &R, ArrayRef<const char *> Words, bool Bad,
                        unsigned Repeats = 3) {
  Session &S = R.S;
  if (S.Opts.Select) {
    Outcome Selected{Bad || S.fail(selectInImage(S)) ? Failure : Done};
    Selected.Results.Errors = S.Errors;
    return Selected;
  }
  bool Traced = !S.Opts.TimeTrace.empty();
  if (Traced)
    Trace::start();
  if (!Bad)
    S.fail(process(R, Words));
  S.Cache.trim();
  Report Results = writeResults(R);
  if (Repeats && wasSurprised(R)) {
    say("note", "the real build has corrected its model; checking again");
    if (Traced)
      Trace::stop();
    Run Again;
    Again.S.Silent = S.Silent;
    return complete(Again, Words, !start(Again, Words), Repeats - 1);
  }
  if (S.Opts.Test && wasSurprised(R) && Results.Tests.empty())
    S.fail(createStringError("the real build keeps correcting its model, so no "
                             "test was run; another run goes on from there"));
  if (!S.Silent)
    printResults(R, Results);
  if (Traced) {
    S.Profile.add(Trace::stop());
    S.fail(S.Files.writeResults(S.Opts.TimeTrace, S.Profile.str()));
  }
  Results.Errors = S.Errors;
  int Status = exitStatus(R, Results);
  return {Status, std::move(Results)};
}

int runTool(ArrayRef<const char *> Words) {
  Run R;
  const Options &Opts = R.S.Opts;
  bool Bad = !start(R, Words);
  if (Opts.Help)
    printHelp(outs());
  else if (Opts.Version)
    outs() << "clang-reconfigure " RECONFIGURE_VERSION
              " (LLVM " LLVM_VERSION_STRING ")\n";
  if (Opts.Help || Opts.Version)
    return Bad ? Failure : Done;
  if (Opts.Warnings && !Opts.InProcess)
    catchInterruptions();
  int Status = complete(R, Words, Bad).Status;
  // A shell's loop stops only if the signal itself ends the process.
  if (int Signal = interruption())
    std::raise(Signal);
  return Status;
}

Outcome run(const std::vector<std::string> &Arguments) {
  auto Words =
      to_vector(map_range(Arguments, [](auto &A) { return A.c_str(); }));
  Run R;
  R.S.Silent = true;
  bool Bad = !start(R, Words);
  return complete(R, Words, Bad);
}

} // namespace reconfigure
