#include "reconfigure/Rewrite/Dialect.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Program.h"
#include "llvm/Support/raw_ostream.h"
#include "gtest/gtest.h"
#include <random>

using namespace llvm;
using namespace reconfigure;

namespace {

const std::string Clang = "clang-" + utostr(LLVM_VERSION_MAJOR);

Formula parse(StringRef Text) { return cantFail(Formula::parse(Text)); }

/// Builds a program around a runtime, and runs it.
class DialectTest : public testing::Test {
protected:
  void SetUp() override {
    ASSERT_FALSE(sys::fs::createUniqueDirectory("dialect", Folder));
    R.Model = &Model;
  }
  void TearDown() override { sys::fs::remove_directories(Folder); }

  void feature(Feature F, bool Read = true) {
    Model.Features[F.Name] = F;
    if (Read)
      R.Features.push_back(F);
  }
  void constrain(const std::string &Text) {
    Model.Constraints.push_back({parse(Text), "model:1"});
  }

  std::string path(StringRef Name) { return (Folder + "/" + Name).str(); }
  std::string write(StringRef Name, StringRef Text) {
    std::error_code EC;
    raw_fd_ostream(path(Name), EC) << Text;
    return path(Name);
  }

  /// "STATUS: what it printed".
  std::string execute(std::vector<StringRef> Arguments,
                      std::optional<ArrayRef<StringRef>> Environment = {}) {
    std::string Log = write("log", "");
    int Status = sys::ExecuteAndWait(*sys::findProgramByName(Arguments[0]),
                                     Arguments, Environment, {"", Log, Log});
    return itostr(Status) + ": " +
           (*MemoryBuffer::getFile(Log))->getBuffer().rtrim().str();
  }

  std::string build(StringRef Code, StringRef Compiler = Clang,
                    std::vector<StringRef> Flags = {}) {
    std::string Source = write("a.c", prologue(R) + Code.str() + epilogue(R));
    std::string Program = path("a");
    Flags.insert(Flags.begin(), {Compiler, "-Wall", "-Wextra", "-pedantic",
                                 Source, "-o", Program});
    return execute(Flags);
  }
  /// A main that prints what the code reads.
  std::string printer() {
    std::string Code =
        "#include <stdio.h>\nint main(void) {" + entryStatements(R) + "\n";
    for (const Feature &F : R.Features)
      Code += "printf(\"%ld \", (long)cfg_" + F.Name + ");\n";
    return Code + "return 0; }\n";
  }
  std::string run(const std::string &Selection) {
    std::string Variable = "RECONFIGURE=" + Selection;
    std::vector<StringRef> Environment = {"RECONFIGURED=x", Variable};
    return execute({path("a")}, Environment);
  }

  SmallString<128> Folder;
  FeatureModel Model;
  Runtime R;
};

TEST_F(DialectTest, ReadsAList) {
  feature({"A"});
  feature({"AB"});
  feature({"LEVEL", false, -2, 300});
  feature({"HUGE", false, INT64_MIN, INT64_MAX});
  feature({"UNREAD"}, /*Read=*/false);
  ASSERT_EQ(build(printer(), Clang, {"-fsanitize=address,undefined"}), "0: ");
  EXPECT_EQ(run(""), "0: 0 0 -2 -9223372036854775808");
  EXPECT_EQ(run("AB, LEVEL=0xfF ,,UNREAD,HUGE=9223372036854775807"),
            "0: 0 1 255 9223372036854775807");
  EXPECT_EQ(run("A=1,AB=n,LEVEL=-1,HUGE=0"), "0: 1 0 -1 0");
  EXPECT_EQ(run("ABC"), "125: RECONFIGURE: no such feature: ABC");
  EXPECT_EQ(run("A=2"), "125: RECONFIGURE: bad value for A");
  for (std::string Value : {"", "-", "301", "-3", "1 2", "1f", "0x", "yes"})
    EXPECT_EQ(run("LEVEL=" + Value), "125: RECONFIGURE: bad value for LEVEL");
  EXPECT_EQ(run("HUGE=9223372036854775808"),
            "125: RECONFIGURE: bad value for HUGE");
  EXPECT_EQ(run("LEVEL=" + std::string(200, '0') + "7"),
            "125: RECONFIGURE: bad value for LEVEL");
}

TEST_F(DialectTest, ComputesSharedPartsOnce) {
  // Parity: printed in full, it would have 2^60 names.
  Formula Odd = Formula::truth(false);
  for (int I = 0; I < 60; ++I) {
    feature({"F" + std::to_string(I)}, /*Read=*/false);
    Formula Bit = Formula::name("F" + std::to_string(I));
    Odd = (Bit && !Odd) || (!Bit && Odd);
  }
  R.Refusals.push_back({Odd, "odd"});
  ASSERT_EQ(build(printer()), "0: ");
  EXPECT_EQ(run("F0,F59"), "0: ");
  EXPECT_EQ(run("F0,F30,F59"), "125: RECONFIGURE: odd");
  R.Kind = Dialect::Clang;
  EXPECT_LT(prologue(R).size(), 100000U);
}

TEST_F(DialectTest, StaysSmall) { EXPECT_LT(prologue(R).size(), 4096u); }

TEST_F(DialectTest, ReadsAConfigFile) {
  for (const char *Name : {"A", "B", "C", "C_MODULE"})
    feature({Name});
  feature({"N", false, 0, 99});
  ASSERT_EQ(build(printer()), "0: ");
  std::string Config =
      write(".config", "\xEF\xBB\xBF"
                       "A=y\r\n\r\n# B is not set\nTEXT=\"a,B," +
                           std::string(500, 'x') + "\"\nC=m\nN=0x10");
  EXPECT_EQ(run("@" + Config), "0: 1 0 0 1 16");
  EXPECT_EQ(run("@" + path("none")),
            "125: RECONFIGURE: cannot read " + path("none"));
  for (const std::string &File : {path(""), write("utf16", {"A\0=\0y\0", 6})})
    EXPECT_EQ(run("@" + File), "125: RECONFIGURE: not a text file: " + File);
}

TEST_F(DialectTest, RefusesWithTheReason) {
  feature({"A"});
  feature({"B"});
  feature({"N", false, 0, 100000});
  constrain("!A || B");
  constrain("N * N < 9000000000");
  R.Refusals = {{parse("N == 1"), "\"%s\" ?\?/ \xff"},
                {parse("N == 2"), "no puts", "puts"},
                {parse("N == 3"), "no absent", "absent"}};
  ASSERT_EQ(build(printer()), "0: ");
  EXPECT_EQ(run("A"), "125: RECONFIGURE: invalid: it breaks !A || B");
  EXPECT_EQ(run("N=90000"), "0: 0 0 90000");
  EXPECT_EQ(run("N=99000").substr(0, 3), "125");
  EXPECT_EQ(run("N=1"), "125: RECONFIGURE: \"%s\" ?\?/ \xff");
  EXPECT_EQ(run("N=2"), "0: 0 0 2");
  EXPECT_EQ(run("N=3"), "125: RECONFIGURE: no absent");
}

TEST_F(DialectTest, SearchesForNamesThatAreNoFeatures) {
  const std::string Names[] = {"A", "B", "C", "D", "p", "q", "r", "s", "t"};
  for (const std::string &Name : ArrayRef(Names).take_front(4))
    feature({Name});
  std::mt19937 Random(1);
  auto Literal = [&] {
    std::string Sign = Random() % 2 ? "!" : "";
    return Sign + Names[Random() % 9];
  };
  unsigned Valid = 0, Rounds = 6;
  for (unsigned Round = 0; Round < Rounds; ++Round) {
    Model.Constraints.clear();
    for (int I = 0; I < 9; ++I)
      constrain(Literal() + " || " + Literal() + " || " + Literal() + " && " +
                Literal());
    constrain("p + q + r + A == 2");
    ASSERT_EQ(build(printer()), "0: ");
    for (unsigned Features = 0; Features < 16; ++Features) {
      bool Expected = false;
      Configuration Config;
      for (unsigned Bits = Features; Bits < 512; Bits += 16) {
        for (auto [I, Name] : enumerate(Names))
          Config[Name] = Bits >> I & 1;
        Expected |= all_of(Model.Constraints, [&](const Constraint &C) {
          return C.Condition.holds(Config);
        });
      }
      std::string Selection;
      for (const Feature &F : R.Features)
        Selection += F.Name + "=" + itostr(Config[F.Name]) + ",";
      EXPECT_EQ(run(Selection)[0] == '0', Expected) << Round << Selection;
      Valid += Expected;
    }
  }
  EXPECT_GT(Valid, 0u);
  EXPECT_LT(Valid, Rounds * 16);
}

TEST_F(DialectTest, ChecksALongChainOfConstraints) {
  feature({"FIRST"});
  feature({"LAST"});
  constrain("!FIRST || x0");
  for (int I = 0; I < 3000; ++I)
    constrain("!x" + itostr(I) + " || x" + itostr(I + 1));
  constrain("!x3000 || LAST");
  for (int I = 0; I < 300; ++I) {
    feature({"F" + itostr(I)}, /*Read=*/false);
    constrain("!F" + itostr(I) + " || LAST");
  }
  ASSERT_EQ(build(printer()), "0: ");
  EXPECT_EQ(run("FIRST,LAST,F299"), "0: 1 1");
  EXPECT_EQ(run("FIRST").substr(0, 3), "125");
  EXPECT_EQ(run("F299"), "125: RECONFIGURE: invalid: it breaks !F299 || LAST");
}

TEST_F(DialectTest, PrecedesConstructorsAndIgnoresTheProgramsNames) {
  feature({"A"});
  R.Startups = {"reconfigure_fill"};
  StringRef Code = R"c(
    static int filled, seen;
    static void reconfigure_fill(void) { filled = cfg_A + 1; }
    __attribute__((constructor(101))) static void early(void) { seen = filled; }
    int write = 0, getenv = 0;
    int main(void) { return seen; }
    #define item @
)c";
  for (StringRef Compiler : {StringRef(Clang), StringRef("gcc")}) {
    ASSERT_EQ(build(Code, Compiler, {"-fno-builtin"}), "0: ");
    EXPECT_EQ(run("A"), "2: ");
    EXPECT_EQ(run("B"), "125: RECONFIGURE: no such feature: B");
  }
}

TEST_F(DialectTest, SharesOneRuntimeBetweenUnits) {
  feature({"A"});
  feature({"B"}, /*Read=*/false);
  R.Startups = {"reconfigure_fill"};
  std::string Unit = write("runtime.c", runtimeUnit(R));
  R.Shared = true;
  ASSERT_EQ(build("static int n; void reconfigure_fill(void) { n = 7 + cfg_A; }"
                  "int main(void) { return n; }\n",
                  Clang, {Unit}),
            "0: ");
  EXPECT_EQ(run("A,B"), "8: ");
}

TEST_F(DialectTest, CompilesWithoutWarnings) {
  for (bool Empty : {true, false}) {
    if (!Empty) {
      feature({"A"});
      feature({"N", false, 0, 1LL << 40});
      constrain("!A == N || A && N * N || !N");
      constrain("x || A");
      R.Refusals = {{parse("A"), "why", "weak"}};
    }
    for (Dialect Kind : {Dialect::Run, Dialect::Clang, Dialect::FramaC,
                         Dialect::SVComp, Dialect::LLBMC}) {
      R.Kind = Kind;
      for (StringRef Compiler : {StringRef(Clang), StringRef("gcc")})
        for (StringRef Standard : {"-std=c89", "-std=c2x"})
          EXPECT_EQ(build("int f;\n", Compiler, {Standard, "-c", "-O1"}), "0: ")
              << int(Kind) << Compiler.str() << Standard.str();
    }
  }
}

// The harness stands in for a model checker: it supplies each choice.
TEST_F(DialectTest, LetsAModelCheckerChooseValidConfigurations) {
  feature({"A"});
  feature({"N", false, 1, 3});
  constrain("!A || N > 1");
  std::string Harness = write("harness.c", R"c(
    #include <stdlib.h>
    static int next(void) { static int i; return getenv("RECONFIGURE")[i++] - '0'; }
    int __VERIFIER_nondet_int(void) { return next(); }
    int __llbmc_nondef_int(void) { return next(); }
    void __llbmc_assume(int holds) { if (!holds) exit(9); }
    void abort(void) { exit(9); }
)c");
  for (Dialect Kind : {Dialect::SVComp, Dialect::LLBMC}) {
    R.Kind = Kind;
    ASSERT_EQ(build(printer(), Clang, {Harness}), "0: ");
    EXPECT_EQ(run("01"), "0: 0 1");
    EXPECT_EQ(run("13"), "0: 1 3");
    for (const char *Invalid : {"11", "21", "00", "04"})
      EXPECT_EQ(run(Invalid), "9: ");
  }
}

} // namespace
