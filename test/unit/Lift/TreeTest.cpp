#include "reconfigure/Lift/Lift.h"
#include <gtest/gtest.h>

namespace reconfigure {
namespace {

/// Lifts \p Source, in which every tested macro is a feature.
class Lifting {
public:
  explicit Lifting(const std::string &Source) : S(F.Model) {
    F.Files[Path] = Source;
    Compiler Clang = llvm::cantFail(Compiler::create({"/", Path, {}}, F.Files));
    Unit = llvm::cantFail(preprocess(Clang, F, S, Words, {}));
    LiftOptions Options;
    Options.CrossCheck = true;
    Result = llvm::cantFail(lift(Clang, *Unit, Options));
  }

  std::string dump() {
    return dumpChoices(Result->Tree, *Unit, !Result->Broken);
  }
  const Lifted *operator->() const { return Result.get(); }

private:
  static constexpr const char *Path = "/family-in-memory.c";
  Family F;
  Solver S;
  Lexicon Words;
  std::unique_ptr<Preprocessed> Unit;
  std::unique_ptr<Lifted> Result;
};

TEST(Tree, HasNoChoiceWithoutFeatures) {
  Lifting L("int main(void) { return 1 + 2; }\n");
  EXPECT_EQ(L.dump(), "");
  EXPECT_EQ(L->Parses, 1U);
}

TEST(Tree, TakesAnOptionalOperandAsAnItem) {
  Lifting L("int f(int n) { return n\n#ifdef A\n+ 1\n#endif\n; }\n");
  EXPECT_NE(L.dump().find("Separator '+' when A\n"), std::string::npos)
      << L.dump();
  EXPECT_TRUE(L->Uncovered.isNever());
}

TEST(Tree, CoversIndependentStatementsTogether) {
  std::string Source = "int f(int n) {\n";
  for (int I = 0; I < 200; ++I)
    Source += "#ifdef F" + std::to_string(I) + "\nn++;\n#else\nn--;\n#endif\n";
  Lifting L(Source + "return n; }\n");
  EXPECT_EQ(L->Parses, 2U);
  EXPECT_TRUE(L->Uncovered.isNever());
}

TEST(Tree, NarrowsAnErrorByADeclarationSeenLater) {
  Lifting L("#if defined(A) && !defined(B)\nint x;\n#endif\n"
            "int f(void) {\n#ifdef C\nreturn x;\n#endif\nreturn 0; }\n");
  ASSERT_EQ(L->Findings.size(), 1U);
  EXPECT_EQ(L->Findings[0].Condition.str(), "(!A || B) && C");
  EXPECT_EQ(L->Findings[0].Where.Line, 6U);
  EXPECT_TRUE(L->Findings[0].Confirmed);
}

} // namespace
} // namespace reconfigure
