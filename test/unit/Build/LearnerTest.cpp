//===- LearnerTest.cpp - Learned models against builds that are known -----===//

#include "Learn/Learner.h"
#include "Learn/Archive.h"
#include "Learn/GeneratedText.h"
#include "gtest/gtest.h"

using namespace reconfigure;
using namespace reconfigure::build;

namespace {

Formula parsed(llvm::StringRef Text) { return cantFail(Formula::parse(Text)); }

/// Switches A, B, C and so on, and one object with a -D flag for each macro.
class FakeBuild : public Prober {
public:
  FakeBuild(unsigned Count, std::map<std::string, std::string> Conditions,
            llvm::StringRef Accepted = "1", llvm::StringRef On = "")
      : Accepts(parsed(Accepted)) {
    for (unsigned I = 0; I < Count; ++I) {
      std::string Name =
          I < 26 ? std::string(1, char('A' + I)) : "N" + std::to_string(I);
      Defaults[Name] = On.contains(Name);
    }
    for (const auto &[Macro, Text] : Conditions)
      Macros[Macro] = parsed(Text);
  }

  Probe configure(const BuildRequest &Request) {
    Configuration Config = Defaults;
    for (const auto &[Option, Value] : Request.Options)
      Config[Option] = Value == "on";
    if (!Accepts.holds(Config))
      return {Probe::Rejected, {}, "no good"};
    Probe Result{Probe::Accepted};
    for (const auto &[Name, Value] : Defaults)
      Result.Made.Options.push_back(
          {Name,
           BuildOption::Switch,
           {"off", "on"},
           Guesses ? 0 : unsigned(Value),
           Guesses ? BuildOption::Guessed : BuildOption::ByValue});
    auto &Parts = Result.Made.Products[{Product::Object, "/@build/a.o"}];
    for (const auto &[Macro, When] : Macros)
      if (When.holds(Config))
        Parts.push_back({Macro[0] == '-' ? Part::Flag : Part::Define, Macro,
                         Macro[0] == '-' ? "" : Macro});
    if (Dated)
      addGeneratedFile(Result.Made, "/@build/date.h",
                       "#define DATE \"" + std::to_string(Probes) + "\"\n");
    return Result;
  }

  std::vector<Probe> probe(llvm::ArrayRef<BuildRequest> Requests,
                           Checks) override {
    std::vector<Probe> Results;
    for (const BuildRequest &Request : Requests) {
      ++Probes;
      Results.push_back(configure(Request));
    }
    return Results;
  }

  BuildModel learn() {
    cantFail(Learner(Known, *this).learn());
    return makeModel(Known);
  }

  /// Holds \p Model against every setting of the first \p Count switches.
  void expectExact(const BuildModel &Model, unsigned Count) {
    for (unsigned Bits = 0; Bits < 1U << Count; ++Bits) {
      Configuration Config = Defaults;
      for (unsigned I = 0; I < Count; ++I)
        Config[std::string(1, char('A' + I))] = Bits >> I & 1;
      bool Valid = llvm::all_of(Model.Features.Constraints, [&](auto &C) {
        return C.Condition.holds(Config);
      });
      ASSERT_EQ(Valid, Accepts.holds(Config)) << Bits;
      for (const auto &[Macro, When] : Macros) {
        bool Has = llvm::any_of(Model.Products[0].Parts, [&](auto &P) {
          return P.Is.Name == Macro && P.When.holds(Config);
        });
        ASSERT_TRUE(!Valid || Has == When.holds(Config)) << Macro << Bits;
      }
    }
  }

  Configuration Defaults;
  std::map<std::string, Formula> Macros;
  Formula Accepts;
  Knowledge Known;
  unsigned Probes = 0;
  bool Guesses = false, Dated = false;
};

TEST(Learner, FindsInteractionsThatNoSingleFlipShows) {
  FakeBuild Build(8,
                  {{"BOTH", "A && B"},
                   {"EITHER", "(C || D) && E"},
                   {"MASKED", "F && G && !H"},
                   {"ODD", "A != H"}},
                  "1", "E");
  Build.expectExact(Build.learn(), 8);
}

TEST(Learner, FindsRejectionsAndTheirExceptions) {
  FakeBuild Build(6, {{"X", "A"}, {"Y", "B"}, {"Z", "D"}, {"W", "F"}},
                  "(!A || !B || C) && (!D || E) && (A || F)", "F");
  Build.expectExact(Build.learn(), 6);
}

TEST(Rules, AnExceptionLiftsOnlyItsOwnRule) {
  Flip A{0, 1}, B{1, 1}, C{2, 1}, D{3, 1};
  Rules Accepts{
      {{}, true}, {{A}, false}, {{B}, false}, {{A, C}, true}, {{B, D}, true}};
  EXPECT_FALSE(predict(Accepts, {A, B, D}));
  EXPECT_FALSE(predict(Accepts, {A, B, C}));
  EXPECT_TRUE(predict(Accepts, {A, B, C, D}));
}

TEST(Learner, KeepsIndependentRejectionsApart) {
  FakeBuild Build(14, {{"X", "(A && !C) || (B && !D)"}, {"Y", "E || G"}},
                  "(!E || F) && (!G || H)");
  Build.expectExact(Build.learn(), 8);
}

TEST(Learner, TriesFewOfManySettings) {
  std::map<std::string, std::string> Macros{{"PAIR", "B && !G"},
                                            {"ANY", "A || C || H"}};
  for (unsigned I = 26; I < 60; ++I)
    Macros["M" + std::to_string(I)] = "N" + std::to_string(I);
  FakeBuild Build(60, Macros, "!(D && E)", "G");
  Build.Macros["USES"] = parsed("D || E");
  BuildModel Model = Build.learn();
  Build.expectExact(Model, 8);
  EXPECT_LT(Build.Probes, 3 * 60U);
  EXPECT_TRUE(Model.Gaps.empty());
}

TEST(Learner, CorrectsGuessedDefaults) {
  FakeBuild Build(5, {{"X", "B"}, {"Y", "!D"}, {"Z", "A"}}, "1", "BD");
  Build.Guesses = true;
  BuildModel Model = Build.learn();
  EXPECT_EQ(Model.Start, Build.Defaults);
  Build.expectExact(Model, 5);
}

TEST(Learner, SaysWhyAnOptionDoesNotVary) {
  FakeBuild Build(5, {{"X", "A"}, {"-O3", "B"}, {"-m32", "C"}, {"Y", "C"}},
                  "!D");
  BuildModel Model = Build.learn();
  ASSERT_EQ(Model.Features.Features.size(), 1U);
  std::vector<Held::Cause> Causes;
  for (const HeldOption &Each : Model.HeldOptions)
    Causes.push_back(Each.Because.Why);
  EXPECT_EQ(Causes, (std::vector{Held::Flags, Held::Flags, Held::NotChecked,
                                 Held::NoEffect}));
}

TEST(Learner, FreezesALineThatIsNeverTheSame) {
  FakeBuild Build(7, {{"X", "A && B"}});
  Build.Dated = true;
  BuildModel Model = Build.learn();
  Build.expectExact(Model, 7);
  ASSERT_EQ(Model.Gaps.size(), 1U);
  EXPECT_NE(Model.Gaps[0].find("DATE"), std::string::npos);
}

TEST(Learner, IsRefinedByASurprise) {
  FakeBuild Build(12, {{"X", "A"}});
  Build.learn();
  Build.Macros["RARE"] = parsed("A && B && C && D && E && F && G && H");
  Setting Flips;
  for (unsigned I = 0; I < 9; ++I)
    Flips.insert({I, 1});
  Probe Result = Build.configure(
      Build.Known.request(Flips, Knowledge::Naming::EveryOption));
  Learner Again(Build.Known, Build);
  ASSERT_FALSE(Again.agrees(Flips, Result));
  Again.refine(Flips, Result);
  Build.expectExact(makeModel(Build.Known), 9);
}

TEST(Knowledge, SurvivesTheCacheButNotDamage) {
  FakeBuild Build(4, {{"X", "A || !B"}}, "!(A && C)");
  Build.learn();
  std::string Bytes = Archive::write(Build.Known);
  Knowledge Read;
  ASSERT_TRUE(Archive::read(Bytes, Read));
  Build.expectExact(makeModel(Read), 4);
  Bytes[Bytes.size() / 2] ^= 1;
  EXPECT_FALSE(Archive::read(Bytes, Read));
}

/// The merged text of a file that is \p Off without the option A, else \p On.
std::string merged(llvm::StringRef Off, llvm::StringRef On) {
  Knowledge Known{{{"A", BuildOption::Switch, {"off", "on"}}}};
  for (const auto &[Flips, Text] :
       {std::pair(Setting(), Off), {Setting{{0, 1}}, On}}) {
    Probe Result{Probe::Accepted};
    addGeneratedFile(Result.Made, "/@build/a.h", Text);
    Known.Seen.accept(Known.Seen.add(Flips, Result));
  }
  return replaceAll(makeModel(Known).Products[0].Text, OptionMacroPrefix, "");
}

TEST(GeneratedText, PutsLinesUnderConditionals) {
  EXPECT_EQ(merged("/* #undef X\n*/\n#define S \"/*\" \\\n 1\n",
                   "#define X // on\n#define S \"/*\" \\\n 1\n"),
            "#if defined(A)\n#define X\n#endif\n#define S \"/*\"  1\n");
}

TEST(GeneratedText, VariesTheTestsOfItsOwnConditionals) {
  EXPECT_EQ(merged("#if 0\nint a;\n#endif\n", "#ifdef B\nint a;\n#endif\n"),
            "#if ((!defined(A)) && (0)) || ((defined(A)) && (defined B))\n"
            "int a;\n#endif\n");
}

TEST(GeneratedText, KeepsTheOrderOfATable) {
  EXPECT_EQ(
      merged("x,\ny,\n", "y,\nx,\n"),
      "#if defined(A)\ny,\nx,\n#endif\n#if !defined(A)\nx,\ny,\n#endif\n");
}

} // namespace
