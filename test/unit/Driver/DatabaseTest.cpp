#include "reconfigure/Driver/Database.h"
#include "llvm/ADT/StringExtras.h"
#include "gtest/gtest.h"

using namespace llvm;
using namespace reconfigure;

namespace {

using Words = std::vector<std::string>;

BuildCommand parse(StringRef Line, StringRef File = "a.c") {
  return cantFail(parseCommand("/", File, cantFail(splitShellWords(Line))));
}

std::string errorOf(std::string Text) {
  return toString(parseDatabase({"db", Text}).takeError());
}

TEST(ShellWords, FollowTheShell) {
  EXPECT_EQ(
      cantFail(splitShellWords(R"(cc -DA='"x\n"' "-DB=\"a b\"\n" c\ d '')")),
      (Words{"cc", R"(-DA="x\n")", R"(-DB="a b"\n)", "c d", ""}));
  EXPECT_EQ(toString(splitShellWords("cc 'a").takeError()),
            "a quote in the command is never closed");
}

TEST(BuildCommand, LosesWrappersInputsAndOutputs) {
  BuildCommand B = parse("LANG=C ccache gcc -I inc -MD -MF a.d -Wp,-MMD,.a.d "
                         "-c a.c -o a.o -include x.h");
  EXPECT_EQ(B.Compiler, "gcc");
  EXPECT_EQ(B.File, "/a.c");
  EXPECT_EQ(B.Flags, (Words{"-I", "inc", "-include", "x.h"}));
}

TEST(BuildCommand, IsReadAlikeWhateverWasReadBefore) {
  EXPECT_EQ(parse("gcc -O2 -Wall a.c").Flags, (Words{"-O2", "-Wall"}));
  for (int Round = 0; Round < 2; ++Round) {
    BuildCommand B = parse("gcc -MT -Wall -O2 -xc++ '' -Xlinker -O2 a.c");
    EXPECT_EQ(B.Flags, (Words{"-O2", "-xc++", "-Xlinker", "-O2"}));
    EXPECT_EQ(B.Lang, Language::CXX);
  }
}

TEST(BuildCommand, KeepsWhatStandsBesideADependencyFile) {
  EXPECT_EQ(parse("gcc -Wp,-DA,-MD,a.d -Wp,-MMD,b.d,-MP,-DB,-MT,t -Wp,-MF "
                  "-Wp,c.d -Xpreprocessor -MD -Xpreprocessor d.d "
                  "-Xpreprocessor -DC a.c")
                .Flags,
            (Words{"-Wp,-DA", "-Wp,-DB", "-Xpreprocessor", "-DC"}));
}

TEST(BuildCommand, ReadsAPrecompiledHeaderFromItsSource) {
  EXPECT_EQ(parse("clang -Xclang -include-pch -Xclang p.pch -Xclang -include "
                  "-Xclang p.h a.c")
                .Flags,
            (Words{"-include", "p.h"}));
}

TEST(BuildCommand, KnowsItsLanguage) {
  EXPECT_EQ(parse("g++ a.c").Lang, Language::CXX);
  EXPECT_EQ(parse("cc -x c++ a.c").Lang, Language::CXX);
  EXPECT_EQ(parse("cc -xc a.inc", "a.inc").Lang, Language::C);
  EXPECT_EQ(parse("cc a.S", "a.S").Lang, Language::Assembly);
}

TEST(FlagAdapter, DropsWhatClangRejects) {
  FlagAdapter Adapter;
  Words Flags =
      Adapter
          .adapt(
              parse("gcc -fconserve-stack -fsanitize=bounds-strict -Werror "
                    "-Werror=unused -Werror=implicit-int -funsigned-char a.c"))
          .Flags;
  EXPECT_EQ(Words(Flags.end() - 4, Flags.end()),
            (Words{"-Wno-unknown-warning-option", "-Wunused",
                   "-Werror=implicit-int", "-funsigned-char"}));
  EXPECT_EQ(join(Adapter.dropped(), " "),
            "-fconserve-stack -fsanitize=bounds-strict");
}

TEST(FlagAdapter, KeepsClangsOwnFlags) {
  EXPECT_EQ(FlagAdapter().adapt(parse("clang-19 -Werror a.c")).Flags,
            Words{"-Werror"});
}

TEST(FlagAdapter, TakesTheTargetFromACrossCompiler) {
  EXPECT_EQ(FlagAdapter()
                .adapt(parse("/opt/bin/arm-none-eabi-gcc-12 a.c"))
                .Flags.front(),
            "--target=arm-none-eabi");
}

TEST(Database, ListsEachCommandOnce) {
  auto Commands = cantFail(parseDatabase({"/b/db", R"([
    {"directory": "sub", "file": "../a.c", "command": "cc -c ../a.c -o 1.o"},
    {"directory": "/b", "file": "a.c", "arguments": ["cc", "-c", "a.c"]},
    {"directory": "/b", "file": "a.c", "arguments": ["clang", "-cc1", "a.c"]},
    {"directory": "/b", "file": "a.c", "arguments": ["cc", "-DX", "a.c"]}])"}));
  ASSERT_EQ(Commands.size(), 2u);
  EXPECT_EQ(Commands[0].Directory, "/b/sub");
  EXPECT_EQ(Commands[0].File, "/b/a.c");
  EXPECT_EQ(Commands[1].Flags, Words{"-DX"});
}

TEST(Database, NamesTheLineOfAnError) {
  std::string First = "[{\"directory\": \"/\", \"file\": \"],\\\".c\", "
                      "\"command\": \"cc\"},\n\n";
  EXPECT_EQ(errorOf(First + "{\"directory\": \"/\"}]"),
            "db:3: the entry has no \"file\"");
  EXPECT_EQ(errorOf(First + "7]"), "db:3: the entry is not an object");
  EXPECT_TRUE(
      StringRef(errorOf(First + "{]")).starts_with("db:3: malformed JSON: "));
  EXPECT_EQ(errorOf("{}"), "db:1: expected a list of entries");
  EXPECT_EQ(errorOf(std::string(100000, '[')),
            "db:1: malformed JSON: nested more than 100 deep");
}

} // namespace
