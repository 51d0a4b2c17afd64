//===- CommandsTest.cpp - Reading and writing a build's commands ----------===//

#include "Systems/Commands.h"
#include "Host/Shell.h"
#include "llvm/ADT/StringExtras.h"
#include "gtest/gtest.h"

using namespace reconfigure::build;

namespace {

/// For the path of each product, the words of its parts.
std::map<std::string, std::string> productsOf(llvm::StringRef Script) {
  std::map<std::string, std::string> Result;
  for (const auto &[Made, Parts] :
       readCommands(splitCommands(Script, "/b")).Products) {
    Words All;
    for (const Part &P : Parts)
      llvm::append_range(All, P.words());
    Result[Made.Path] = llvm::join(All, " ");
  }
  return Result;
}

TEST(Commands, KnowsToolsByName) {
  EXPECT_EQ(toolKind("/opt/arm-none-eabi-gcc-12.2"), ToolKind::Compiler);
  EXPECT_EQ(toolKind("llvm-ar-19"), ToolKind::Archiver);
  EXPECT_EQ(toolKind("gcc-ranlib"), ToolKind::Postprocessor);
  EXPECT_EQ(toolKind("tar"), ToolKind::Other);
}

TEST(Commands, FollowsFoldersAndLaunchers) {
  auto Made = productsOf("cd sub && X=1 ccache gcc -D A=1 -I.. -MD -MF a.d -c "
                         "../a.c; ar rc liba.a a.o; ar r liba.a b.o");
  EXPECT_EQ(Made["/b/sub/a.o"], "-DA=1 -I/b");
  EXPECT_EQ(Made["/b/sub/liba.a"], "/b/sub/a.o /b/sub/b.o");
}

TEST(Commands, TellsTheProjectsLibrariesFromOthers) {
  auto Made = productsOf("cc -c a.c; cc -shared a.o -o lib/liba.so.1.2;"
                         "cc -DM m.c -Llib -la -lm -o m");
  EXPECT_EQ(Made["/b/m"], "/b/m.objects/b/m.o -L/b/lib /b/lib/liba.so.1.2 -lm");
  EXPECT_EQ(Made["/b/m.objects/b/m.o"], "-DM");
}

TEST(Commands, SeesThroughLintersAndLibraryPaths) {
  auto Made = productsOf(
      "cmake -E __run_co_compile --tidy=clang-tidy --source=a.c -- cc -DA -c "
      "a.c;"
      "cc a.o /usr/lib/x86_64-linux-gnu/libz.so /opt/lib/libq.so -o a");
  EXPECT_EQ(Made["/b/a.o"], "-DA");
  EXPECT_EQ(Made["/b/a"], "/b/a.o -lz /opt/lib/libq.so");
}

TEST(Commands, ExpandsLibtoolLibraries) {
  auto Made = productsOf("libtool --mode=compile cc -c -o a.lo a.c;"
                         "libtool --mode=link cc -o libpart.la a.lo -lz;"
                         "libtool --mode=link cc -o liball.la -rpath /lib "
                         "-version-info 1 libpart.la;"
                         "libtool --mode=link cc -o prog liball.la");
  EXPECT_EQ(Made["/b/.libs/liball.so"], "/b/a.lo -lz -shared");
  EXPECT_EQ(Made["/b/prog"], "/b/.libs/liball.so -lz");
}

TEST(Shell, WordsStayText) {
  Words Odd{"a b", "it's", "$(false)", "`x`;", "\"\\", "", "*", "x\ny"};
  Words Print{"printf", "%s|"};
  llvm::append_range(Print, Odd);
  EXPECT_EQ(splitCommands(shellCommand(Print), "/")[0].Arguments, Print);
  Exit Ended = runProgram({"", {"sh", "-c", shellScript({{"/", Print}})}}, 60);
  EXPECT_EQ(Ended.Output, llvm::join(Odd, "|") + "|");
}

TEST(Process, TellsHowAProgramEnded) {
  EXPECT_EQ(runProgram({"", {"cat"}}, 60).How, Exit::Success);
  EXPECT_EQ(runProgram({"", {"/no/such/program"}}, 60).How, Exit::Broken);
  Exit Ended =
      runProgram({"", {"sh", "-c", "echo $X >&2; false"}, {{"X", "y"}}}, 60);
  EXPECT_EQ(Ended.How, Exit::Failure);
  EXPECT_EQ(Ended.Output, "y\n");
}

} // namespace
