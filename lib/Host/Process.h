//===- Process.h - Running other programs -----------------------*- C++ -*-===//
//
// A build script, a test or an analyzer may hang, ask a question or leave
// children behind. So each program gets a time limit, no terminal and no input,
// and all that it started ends with it, or with this process.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_HOST_PROCESS_H
#define RECONFIGURE_LIB_HOST_PROCESS_H

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/Support/Error.h"
#include <map>
#include <vector>

namespace reconfigure::build {

using Words = std::vector<std::string>;

struct Invocation {
  /// Empty for the working directory.
  std::string Directory;
  Words Arguments;
  /// Added to this process's.
  std::map<std::string, std::string> Environment;
  /// Directory is for this run alone, and is removed if the run is cut short.
  bool InScratchFolder = false;
};

struct Exit {
  enum Kind : uint8_t {
    Success,
    Failure,
    TimedOut,
    /// It could not be started, or a signal ended it.
    Broken
  };
  Kind How = Success;
  /// Standard output and standard error, together.
  std::string Output;
  /// If it has ended by itself, as waitpid() gives it.
  int Status = 0;

  bool succeeded() const { return How == Success; }
};

/// Once \p Stopped says so, running programs are ended and no other is started.
void stopProgramsWhen(bool (*Stopped)());
bool programsAreStopped();

/// \p Seconds is the time limit; 0 is none. Any thread may call this.
Exit runProgram(const Invocation &Program, unsigned Seconds);

/// The last lines of \p Output that are not blank, each after a line break and
/// indented, for the end of a message.
std::string lastLines(llvm::StringRef Output, unsigned Count = 12);

/// What to tell the user of a program that did not succeed.
llvm::Error failureOf(const Invocation &Program, const Exit &Ended,
                      unsigned Seconds);

/// Runs \p Program, and gives its output if it succeeds.
llvm::Expected<std::string> outputOf(const Invocation &Program,
                                     unsigned Seconds);

/// Fails, naming Debian's \p Package, unless \p Name is on the path.
llvm::Error requireProgram(llvm::StringRef Name, llvm::StringRef Package);

/// Calls \p Work for each index below \p Count, on up to \p Threads threads.
/// It also gets the number of its thread.
void forEachInParallel(size_t Count, unsigned Threads,
                       llvm::function_ref<void(size_t, unsigned)> Work);

} // namespace reconfigure::build

#endif
