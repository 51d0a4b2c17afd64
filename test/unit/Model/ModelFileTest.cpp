#include "reconfigure/Model/ModelFile.h"
#include "reconfigure/Model/Selection.h"
#include "reconfigure/Model/UnitConditions.h"
#include "gtest/gtest.h"

using namespace llvm;
using namespace reconfigure;

namespace {

/// The features and then each constraint, or the error.
std::string read(StringRef Bytes, StringRef Name = "m") {
  auto File = TextFile::decode(Name, Bytes);
  auto Model = File ? parseFeatureModel(*File, "v") : File.takeError();
  if (!Model)
    return toString(Model.takeError());
  std::string Text;
  for (const auto &Entry : Model->Features)
    Text += Entry.first + " ";
  for (const Constraint &C : Model->Constraints)
    Text += "| " + C.Origin + " " + C.Condition.str() + " ";
  return StringRef(Text).rtrim().str();
}

TEST(Conditions, SkipCommentsAndBlankLines) {
  EXPECT_EQ(read("# rules\n\n!B || A // why\nL >= 2 # why\n"),
            "A B L | m:3 !B || A | m:4 L >= 2");
}

TEST(Conditions, NameTheLineOfAnError) {
  EXPECT_TRUE(StringRef(read("A\n\nA &&\n")).starts_with("m:3: "));
}

TEST(Conditions, ReadAlikeInAnyEncoding) {
  std::string Clean = read("A\nB\n");
  EXPECT_EQ(read("\xEF\xBB\xBF"
                 "A\r\nB"),
            Clean);
  EXPECT_EQ(read("A\rB\r"), Clean);
  EXPECT_EQ(read(StringRef("\xFF\xFE"
                           "A\0\n\0B\0",
                           8)),
            Clean);
  EXPECT_TRUE(
      StringRef(read(StringRef("A\nB\0", 4))).starts_with("m:2: null byte"));
}

TEST(Dimacs, TakesNamesBeforeOrAfterTheClauses) {
  EXPECT_EQ(read("c 1 A\np cnf 2 1\n1 -2 0\nc 2 B bool\n"),
            "A B | m:3 A || !B");
}

TEST(Dimacs, KeepsUnnamedVariablesOutOfTheFeatures) {
  EXPECT_EQ(read("c 1 A\nc 2$ fresh\nc 3 N=5\np cnf 3 2\n1\n2 0 -3 0\n"),
            "A | m:5 A || v2 | m:6 !v3");
}

TEST(Dimacs, DoesNotTakeProseForAName) {
  EXPECT_EQ(read("c 1 A\nc 1 variable in all\np cnf 1 1\n1 0\n"), "A | m:4 A");
  EXPECT_EQ(read("c 1 Net Stack\nc 2 Net Tools\np cnf 2 1\n1 -2 0\n"),
            "| m:4 v1 || !v2");
}

TEST(Dimacs, RejectsDamage) {
  EXPECT_EQ(read("p cnf 1 2\n1 0\n"),
            "m:1: announces 2 clauses, but the file has 1");
  EXPECT_EQ(read("p cnf 2 1\n1 2\n"),
            "m:2: the last clause does not end with 0");
  EXPECT_EQ(read("p cnf 1 1\n-2 0\n"),
            "m:2: variable 2 is past the 1 that line 1 announces");
  EXPECT_EQ(read("p cnf 1 1\n1 x 0\n"), "m:2: 'x' is no variable's number");
  EXPECT_EQ(read("c 1 A\nc 2 A\np cnf 2 0\n"), "m:2: 'A' names two variables");
  EXPECT_EQ(read("1 0\n", "m.cnf"),
            "m.cnf:1: expected 'p cnf VARIABLES CLAUSES'");
}

TEST(Selection, WantsAllUntilOneIsGiven) {
  Selection S;
  EXPECT_TRUE(S.wants("ANY"));
  cantFail(S.addFeature("NET_*"));
  cantFail(S.addFeature("LEVEL=-1..3"));
  cantFail(S.addFixed("NET_OLD*"));
  EXPECT_FALSE(S.wants("ANY"));
  EXPECT_TRUE(S.wants("NET_V6"));
  EXPECT_FALSE(S.wants("NET_OLD_API"));
  ASSERT_NE(S.named("LEVEL"), nullptr);
  EXPECT_EQ(S.named("LEVEL")->Low, -1);
  EXPECT_FALSE(S.family().Discover);
}

TEST(Selection, ExplainsWhatIsMalformed) {
  Selection S;
  EXPECT_EQ(toString(S.addFeature("L=3..1")), "the range is empty");
  EXPECT_EQ(toString(S.addFeature("L=3")),
            "expected a range of integers, as in L=0..3");
  EXPECT_EQ(toString(S.addFeature("L*=0..1")), "'L*' is no macro name");
  EXPECT_EQ(toString(S.addFeature("A-B")), "'A-B' is no macro name or glob");
  cantFail(S.addFeature("A"));
  EXPECT_EQ(toString(S.addFeature("A=0..1")),
            "'A' was given with other values");
}

TEST(Selection, ReadsAConfiguration) {
  EXPECT_EQ(cantFail(parseConfiguration("A, L=-3,")),
            (Configuration{{"A", 1}, {"L", -3}}));
  EXPECT_EQ(toString(parseConfiguration("L=x").takeError()),
            "'L=x' is not NAME or NAME=INTEGER");
  EXPECT_EQ(toString(parseConfiguration("L=1,L=2").takeError()),
            "'L' has two values");
}

TEST(UnitConditions, MatchFilesAndFoldersBesideTheFile) {
  auto Lines = cantFail(
      parseUnitConditions({"/p[1]/units", "# c\nnet: NET\n*6.c: V6 # c\n"}));
  ASSERT_EQ(Lines.size(), 2u);
  EXPECT_TRUE(matchesPath(Lines[0].Glob, "/p[1]/net/a.c"));
  EXPECT_FALSE(matchesPath(Lines[0].Glob, "/p[1]/network.c"));
  EXPECT_TRUE(matchesPath(Lines[1].Glob, "/p[1]/net/v6.c"));
  EXPECT_EQ(Lines[1].When.Condition.str(), "V6");
  EXPECT_EQ(toString(parseUnitConditions({"u", "\nnet.c\n"}).takeError()),
            "u:2: expected 'GLOB: CONDITION'");
}

} // namespace
