#include "reconfigure/Driver/Options.h"
#include "../../../lib/Driver/Execution/Stored.h"
#include "gtest/gtest.h"

using namespace llvm;
using namespace reconfigure;

namespace {

std::string parse(Options &Opts, std::vector<const char *> Words) {
  Words.insert(Words.begin(), "--no-settings");
  return toString(parseCommandLine(Opts, Words));
}

std::string errorOf(std::vector<const char *> Words) {
  Options Opts;
  return parse(Opts, Words);
}

TEST(Options, TakeValuesInEitherForm) {
  Options Opts;
  ASSERT_EQ(parse(Opts, {"-j4", "a.c", "-o", "b.c", "--feature", "A",
                         "--feature=L=0..3", "--dialect=svcomp", "--", "-DX",
                         "--stats"}),
            "");
  EXPECT_EQ(Opts.Threads, 4u);
  EXPECT_EQ(Opts.Sources, std::vector<std::string>{"a.c"});
  EXPECT_EQ(Opts.Output, "b.c");
  ASSERT_EQ(Opts.Features.size(), 2u);
  EXPECT_EQ(Opts.Features[1].Value, "L=0..3");
  EXPECT_EQ(Opts.Rewrite.Kind, Dialect::SVComp);
  EXPECT_EQ(Opts.CompilerFlags.size(), 2u);
  EXPECT_FALSE(Opts.Stats);
}

TEST(Options, AnEmptyVariantIsAllOff) {
  Options Opts;
  ASSERT_EQ(parse(Opts, {"--variant", "a.c"}), "");
  EXPECT_EQ(Opts.What, Task::Variant);
  EXPECT_EQ(Opts.Sources.size(), 1u);
}

TEST(Options, ExplainMistakes) {
  EXPECT_EQ(errorOf({"--featur=A"}),
            "unknown option '--featur'; did you mean '--feature'?");
  EXPECT_EQ(errorOf({"-Iinc"}),
            "unknown option '-Iinc'; compiler flags go after '--'");
  EXPECT_EQ(errorOf({"-o"}), "-o: expected PATH");
  EXPECT_EQ(errorOf({"--max-variants=0"}),
            "--max-variants=0: expected at least 1");
  EXPECT_EQ(errorOf({"--shard=0/2"}),
            "--shard=0/2: expected I/N, with I from 1 to N");
  EXPECT_EQ(errorOf({"--stats=maybe"}),
            "--stats=maybe: expected true or false");
}

TEST(Options, KeepTheReportAfterAMistake) {
  Options Opts;
  EXPECT_NE(parse(Opts, {"--nonsense", "--report=r.json"}), "");
  EXPECT_EQ(Opts.Report, "r.json");
}

TEST(StoredUnit, KeepsTheJobOfAnotherVersion) {
  // Version 1 of the format, which is frozen.
  std::string Body = "16:0.0.1 for LLVM 13:key5:stamp2:id2:/p6:/p/a.c2:cc"
                     "1:13:-DX1:17:feature1:A1:13:a.c6:result";
  StoredUnit Unit = cantFail(StoredUnit::decode(
      "clang-reconfigure stored unit 1\n" + digest(Body) + Body));
  EXPECT_EQ(Unit.Key, "");
  EXPECT_EQ(Unit.Id, "id");
  EXPECT_EQ(Unit.Build.Directory, "/p");
  EXPECT_EQ(Unit.Build.File, "/p/a.c");
  EXPECT_EQ(Unit.Build.Compiler, "cc");
  EXPECT_EQ(Unit.Build.Flags, std::vector<std::string>{"-DX"});
  ASSERT_EQ(Unit.Arguments.size(), 1U);
  EXPECT_EQ(Unit.Arguments[0].Name, "feature");
  EXPECT_EQ(Unit.Arguments[0].Value, "A");
  EXPECT_EQ(Unit.Sources, std::vector<std::string>{"a.c"});
}

TEST(StoredUnit, NoticesAnyDamage) {
  StoredUnit Unit{"key", "stamp", std::string("a\0\xFF", 3), "id"};
  Unit.Build.Flags = {"-DX=1:2", ""};
  Unit.Arguments = {{"feature", "A"}};
  std::string Bytes = Unit.encode();
  EXPECT_EQ(cantFail(StoredUnit::decode(Bytes)).encode(), Bytes);
  for (size_t I = 0; I < Bytes.size(); ++I) {
    std::string Flipped = Bytes;
    Flipped[I] ^= 1;
    EXPECT_TRUE(errorToBool(StoredUnit::decode(Flipped).takeError())) << I;
    EXPECT_TRUE(errorToBool(StoredUnit::decode(Bytes.substr(0, I)).takeError()))
        << I;
  }
}

} // namespace
