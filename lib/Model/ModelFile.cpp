#include "reconfigure/Model/ModelFile.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {
namespace {

using Words = SmallVector<StringRef, 8>;

Words wordsOf(StringRef Line) {
  Words Result;
  SplitString(Line, Result);
  return Result;
}

class DimacsReader {
public:
  DimacsReader(const TextFile &File, StringRef Unnamed,
               function_ref<bool(StringRef)> IsHelper)
      : File(File), Unnamed(Unnamed), IsHelper(IsHelper) {}

  Expected<FeatureModel> read() {
    for (StringRef Text : File.lines()) {
      ++Line;
      Words W = wordsOf(Text);
      if (W.empty())
        continue;
      if (W[0] == "%")
        break;
      if (W[0].starts_with("c"))
        readComment(W);
      else if (Error E = W[0] == "p" ? readHeader(W) : readLiterals(W))
        return E;
    }
    if (!HeaderLine)
      return File.error(1, "expected 'p cnf VARIABLES CLAUSES'");
    if (!Open.Literals.empty())
      return File.error(Open.Line, "the last clause does not end with 0");
    if (Clauses.size() < ClauseCount)
      return File.error(HeaderLine, "announces " + Twine(ClauseCount) +
                                        " clauses, but the file has " +
                                        Twine(Clauses.size()));
    return build();
  }

private:
  struct Clause {
    std::vector<int64_t> Literals;
    size_t Line = 0;
  };
  struct Naming {
    StringRef Name;
    /// Nothing follows the name, so the comment is hardly prose.
    bool Alone;
    size_t Line;
  };

  void readComment(const Words &W) {
    uint32_t Variable;
    if (W.size() < 3 || W[0] != "c" || W[1].getAsInteger(10, Variable) ||
        !isIdentifier(W[2].trim("\"'")))
      return;
    Naming New{W[2].trim("\"'"), W.size() == 3, Line};
    Naming &Old = Names.emplace(Variable, New).first->second;
    if (New.Alone || !Old.Alone)
      Old = New;
  }

  Error readHeader(const Words &W) {
    if (HeaderLine)
      return File.error(Line, "a second 'p cnf' line");
    HeaderLine = Line;
    if (W.size() < 4 || W[1] != "cnf" || W[2].getAsInteger(10, VariableCount) ||
        W[3].getAsInteger(10, ClauseCount))
      return File.error(Line, "expected 'p cnf VARIABLES CLAUSES'");
    return Error::success();
  }

  Error readLiterals(const Words &W) {
    if (!HeaderLine)
      return File.error(Line, "expected 'p cnf VARIABLES CLAUSES'");
    for (StringRef Word : W) {
      int32_t Literal;
      if (Word.getAsInteger(10, Literal))
        return File.error(Line, "'" + Word + "' is no variable's number");
      if (std::abs(int64_t(Literal)) > VariableCount)
        return File.error(Line, "variable " + Word.ltrim('-') +
                                    " is past the " + Twine(VariableCount) +
                                    " that line " + Twine(HeaderLine) +
                                    " announces");
      if (Open.Literals.empty())
        Open.Line = Line;
      if (Literal)
        Open.Literals.push_back(Literal);
      else
        Clauses.push_back(std::exchange(Open, {}));
    }
    return Error::success();
  }

  Expected<FeatureModel> build() {
    // FeatureIDE allows names of several words: "Net Stack" and "Net Tools"
    // must not become one macro, nor be taken for a "Net" of its own.
    StringMap<unsigned> Uses, UsesAlone;
    for (const auto &[Variable, N] : Names) {
      ++Uses[N.Name];
      if (N.Alone && ++UsesAlone[N.Name] > 1 && !IsHelper(N.Name))
        return File.error(N.Line, "'" + N.Name + "' names two variables");
    }
    FeatureModel Model;
    std::map<int64_t, Formula> Variables;
    for (const auto &[Variable, N] : Names)
      if (Variable && Variable <= VariableCount &&
          (N.Alone ? UsesAlone : Uses)[N.Name] == 1) {
        Model.Features.emplace(N.Name, Feature{N.Name.str()});
        Variables.emplace(Variable, Formula::name(N.Name));
      }
    for (const Clause &C : Clauses) {
      std::vector<Formula> Operands;
      for (int64_t Literal : C.Literals) {
        auto [It, New] = Variables.try_emplace(std::abs(Literal));
        if (New)
          It->second = Formula::name((Unnamed + Twine(It->first)).str());
        Operands.push_back(Literal > 0 ? It->second : !It->second);
      }
      Model.Constraints.push_back(
          {Formula::make(Formula::Or, std::move(Operands)),
           File.origin(C.Line)});
    }
    return Model;
  }

  const TextFile &File;
  StringRef Unnamed;
  function_ref<bool(StringRef)> IsHelper;
  size_t Line = 0, HeaderLine = 0;
  uint32_t VariableCount = 0, ClauseCount = 0;
  std::map<uint32_t, Naming> Names;
  std::vector<Clause> Clauses;
  Clause Open;
};

Expected<FeatureModel> readConditions(const TextFile &File) {
  FeatureModel Model;
  size_t Line = 0;
  for (StringRef Text : File.lines()) {
    ++Line;
    Text = Text.split('#').first.split("//").first.rtrim();
    if (Text.empty())
      continue;
    auto Condition = Formula::parse(Text);
    if (!Condition)
      return File.error(Line, toString(Condition.takeError()));
    for (const std::string &Name : Condition->names()) {
      if (!isIdentifier(Name))
        return File.error(Line, "a name is not valid UTF-8");
      Model.Features.emplace(Name, Feature{Name});
    }
    Model.Constraints.push_back({*Condition, File.origin(Line)});
  }
  return Model;
}

bool isDimacs(const TextFile &File) {
  if (is_contained({".dimacs", ".cnf"}, sys::path::extension(File.Name)))
    return true;
  return any_of(File.lines(), [](StringRef Line) {
    Words W = wordsOf(Line);
    return W.size() > 1 && W[0] == "p" && W[1] == "cnf";
  });
}

} // namespace

Expected<FeatureModel> parseFeatureModel(const TextFile &File,
                                         StringRef Unnamed) {
  return parseFeatureModel(File, Unnamed, [](StringRef) { return false; });
}

Expected<FeatureModel>
parseFeatureModel(const TextFile &File, StringRef Unnamed,
                  function_ref<bool(StringRef)> IsHelper) {
  return isDimacs(File) ? DimacsReader(File, Unnamed, IsHelper).read()
                        : readConditions(File);
}

} // namespace reconfigure
