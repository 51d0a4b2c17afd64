#include "reconfigure/Report/Json.h"
#include "reconfigure/Report/Store.h"
#include "reconfigure/Report/Text.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "gtest/gtest.h"

using namespace llvm;
using namespace reconfigure;

namespace {

Formula parse(StringRef Text) { return cantFail(Formula::parse(Text)); }

class ReportTest : public testing::Test {
protected:
  void SetUp() override {
    ASSERT_FALSE(sys::fs::createUniqueDirectory("report", Folder));
    File = (Folder + "/net.c").str();
  }
  void TearDown() override { sys::fs::remove_directories(Folder); }

  void source(StringRef Text) {
    std::error_code EC;
    raw_fd_ostream(File, EC) << Text;
  }
  Finding finding(StringRef Condition, unsigned Line = 1) {
    Formula When = parse(Condition);
    return {{File, Line, 2}, Severity::Error, "compile", "no 'peer6'", When,
            /*Exact=*/true,  *S.solve(When),  true};
  }
  Report report(std::vector<Finding> Findings) {
    return makeReport(Folder.str().str(), {}, std::move(Findings), S);
  }
  std::string text(const Report &R, TextOptions Options = {}) {
    std::string Text;
    raw_string_ostream OS(Text);
    printReport(R, Model, OS, Options);
    return Text;
  }
  static std::string json(const Report &R) {
    std::string Text;
    raw_string_ostream OS(Text);
    writeReport(R, OS);
    return Text;
  }

  SmallString<128> Folder;
  std::string File;
  FeatureModel Model;
  Solver S{Model};
};

TEST_F(ReportTest, ShortensWhatCannotBePrinted) {
  Formula Odd = Formula::truth(false);
  for (int I = 0; I < 60; ++I) {
    Formula Bit = Formula::name("F" + std::to_string(I));
    Odd = (Bit && !Odd) || (!Bit && Odd);
  }
  Formula Long = parse("A") || (parse("B") && Odd);
  UnitResult Unit;
  Unit.Uncovered = Unit.Broken = Long;
  Unit.Findings = {finding("F0 && B")};
  Unit.Findings[0].Condition = Long;
  for (const std::string &Name : Long.names())
    Unit.Findings[0].Witness.emplace(Name, 0);
  Report R = makeReport("/", {Unit}, {}, S);
  const Formula &More = R.Units[0].Uncovered, &Fewer = R.Units[0].Broken;
  EXPECT_LE(More.size(), Formula::Printable);
  EXPECT_LE(Fewer.size(), Formula::Printable);
  EXPECT_FALSE(More.holds({{"F0", 1}}));
  EXPECT_TRUE(Fewer.holds({{"A", 1}}));
  EXPECT_TRUE(More.holds({{"B", 1}, {"F0", 1}}));
  EXPECT_FALSE(Fewer.holds({{"B", 1}, {"F0", 1}, {"F1", 1}}));
  const Finding &F = R.Findings[0];
  EXPECT_FALSE(F.Exact);
  EXPECT_TRUE(F.Condition.holds(F.Witness));
  EXPECT_FALSE(F.Condition.holds({{"B", 1}}));
}

TEST_F(ReportTest, UnitesTheConditionsOfOneFinding) {
  Report R = report({finding("A && B"), finding("C", 2), finding("A && !B")});
  ASSERT_EQ(R.Findings.size(), 2u);
  EXPECT_EQ(R.Findings[0].Condition.str(), "A");
  EXPECT_TRUE(R.Findings[0].Exact);
  EXPECT_EQ(json(R), json(report({finding("A && !B"), finding("A && B"),
                                  finding("C", 2)})));
}

TEST_F(ReportTest, AnUnconfirmedTwinDoesNotWidenTheCondition) {
  Finding Unconfirmed = finding("B");
  Unconfirmed.Confirmed = false;
  Report R = report({Unconfirmed, finding("A")});
  ASSERT_EQ(R.Findings.size(), 1u);
  EXPECT_EQ(R.Findings[0].Condition.str(), "A");
  EXPECT_FALSE(R.Findings[0].Exact);
}

TEST_F(ReportTest, PrintsAsClangDoes) {
  source("\tpeer6 = 0; /* \xff\x1b */\r\n");
  EXPECT_EQ(text(report({finding("NET && !IPV6")})),
            "net.c:1:2: error: no 'peer6'\n"
            "    1 |         peer6 = 0; /* <FF><1B> */\n"
            "      |         ^\n"
            "note: when NET && !IPV6; reproduce with -DNET -UIPV6\n");
}

TEST_F(ReportTest, OnlyConfirmedBugsFail) {
  Finding Exclusion = finding("A"), Doubt = finding("B", 2),
          Warning = finding("C", 3);
  Exclusion.Check = "error-directive";
  Doubt.Confirmed = false;
  Warning.Level = Severity::Warning;
  Report R = report({Exclusion, Doubt});
  EXPECT_FALSE(fails(R));
  EXPECT_EQ(text(R), "net.c:1:2: note: #error excludes A: no 'peer6'\n");
  EXPECT_NE(text(R, {.Unconfirmed = true}).find("tried -DB"),
            std::string::npos);
  EXPECT_EQ(summarizeFindings(R),
            "0 errors, 0 warnings (1 unconfirmed, 1 #error exclusion)");
  EXPECT_TRUE(fails(report({Warning})));
  EXPECT_FALSE(fails(report({Warning}), Severity::Error));
}

TEST_F(ReportTest, ABaselineSurvivesEditsButNotSpreading) {
  source(" peer6;\n");
  Report Old = cantFail(readReport(json(report({finding("A")})), "old"));
  source("int added;\n   peer6;\n");
  auto IsNew = [&](Finding F) {
    Report R = report({F});
    applyBaseline(R, Old, S);
    return fails(R);
  };
  EXPECT_FALSE(IsNew(finding("A && B", 2)));
  EXPECT_TRUE(IsNew(finding("A || B", 2)));
  EXPECT_TRUE(IsNew(finding("A", 1)));
}

TEST_F(ReportTest, ReadsBackWhatItWrote) {
  UnitResult Unit{File, "/out/\xff.c", UnitStatus::Partial};
  Unit.Features = {{"A"}, {"N", false, -1, 9}};
  Unit.Uncovered = parse("N > 3");
  Unit.Caveats = Unit.Unanalyzed = {{{File, 4}, "<\"\\>"}};
  Unit.Findings = {finding("A")};
  Unit.Findings[0].Path = {{{File, 1, 1}, "step"}};
  Report R = makeReport(Folder.str().str(), {Unit}, {}, S);
  R.Errors = {"oops"};
  Report Back = cantFail(readReport(json(R), "r.json"));
  EXPECT_EQ(json(Back), json(R));
  EXPECT_EQ(Back.Findings[0].Where, R.Findings[0].Where);
  EXPECT_EQ(Back.Units[0].Features[1].Low, -1);
}

TEST_F(ReportTest, NamesWhatIsWrongWithAReport) {
  auto Error = [](StringRef Text) {
    return toString(readReport(Text, "r.json").takeError());
  };
  EXPECT_EQ(Error(R"({"version": 2})"),
            "r.json: not a report: unsupported version at report.version");
  EXPECT_EQ(Error(R"({"version": 1, "findings": [{}]})"),
            "r.json: not a report: missing value at "
            "report.findings[0].witness");
  EXPECT_EQ(Error(std::string(1 << 20, '[')),
            "r.json: not a report: nested too deeply");
}

TEST_F(ReportTest, StoresAUnitWithoutLoss) {
  UnitResult Unit{File};
  Unit.Text = std::string("\xff\0text", 6);
  Unit.Renamed = {{"x_1", "x"}};
  Unit.Findings = {finding("A || N + 1 < -3")};
  Unit.Symbols = {{"f", {{parse("A"), "f_1"}}}};
  // As text, this would have 2^30 names.
  Unit.Uncovered = parse("N");
  for (int I = 0; I < 30; ++I)
    Unit.Uncovered =
        Formula::make(Formula::Multiply, {Unit.Uncovered, Unit.Uncovered});
  std::string Stored = storeUnit(Unit);
  EXPECT_LT(Stored.size(), 2000u);
  UnitResult Back = cantFail(loadUnit(Stored));
  EXPECT_EQ(Back.Text, Unit.Text);
  EXPECT_EQ(Back.Findings[0].Condition.str(), "A || N + 1 < -3");
  EXPECT_EQ(storeUnit(Back), Stored);
  for (size_t Size = 0; Size + 1 < Stored.size(); Size += 7)
    EXPECT_TRUE(errorToBool(loadUnit(Stored.substr(0, Size)).takeError()));
}

} // namespace
