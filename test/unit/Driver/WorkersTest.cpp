#include "../../../lib/Driver/Execution/Workers.h"
#include "gtest/gtest.h"
#include <csignal>
#include <unistd.h>

using namespace llvm;
using namespace reconfigure;

namespace {

std::vector<std::string> outcomes(size_t Count, WorkerOptions Options,
                                  function_ref<std::string(size_t)> Task) {
  std::vector<std::string> All(Count);
  runTasks(Count, Options, Task, [&](size_t Index, TaskOutcome Outcome) {
    All[Index] += Outcome.Value + Outcome.Failure;
  });
  return All;
}

TEST(Workers, ReturnLargeValuesOnceEach) {
  auto Task = [](size_t I) { return std::string(I << 18, char('a' + I)); };
  for (const WorkerOptions &Options : {WorkerOptions{1}, {3}, {1, true}}) {
    std::vector<std::string> All = outcomes(7, Options, Task);
    for (size_t I = 0; I < All.size(); ++I)
      EXPECT_TRUE(All[I] == Task(I)) << I;
  }
}

TEST(Workers, SurviveACrash) {
  auto All = outcomes(4, {1}, [](size_t I) {
    if (I == 0)
      raise(SIGSEGV);
    if (I == 2)
      _exit(3);
    return std::string("done");
  });
  EXPECT_EQ(All,
            (std::vector<std::string>{"crashed (Segmentation fault)", "done",
                                      "ended with status 3", "done"}));
}

size_t recurse(size_t Depth) {
  volatile char Frame[4096] = {1};
  return Depth ? recurse(Depth - 1) + Frame[0] : 0;
}

TEST(Workers, HaveALargeStack) {
  EXPECT_EQ(
      outcomes(1, {1}, [](size_t) { return std::to_string(recurse(8000)); })[0],
      "8000");
}

[[noreturn]] void hang() {
  while (true)
    pause();
}

TEST(Workers, StopATaskThatNeverEnds) {
  EXPECT_EQ(
      outcomes(1, {1, false, 0.01}, [](size_t) -> std::string { hang(); })[0],
      "was stopped far past its time budget");
}

TEST(Workers, StopATaskThatHoardsMemory) {
  auto Hoard = [](size_t) -> std::string {
    static std::string Held(128 << 20, 'x');
    hang();
  };
  EXPECT_EQ(outcomes(1, {1, false, 0, 100}, Hoard)[0],
            "was stopped far past its memory budget");
}

} // namespace
