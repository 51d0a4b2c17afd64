#include "Runtime/DialectParts.h"
#include "llvm/ADT/IntEqClasses.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/Format.h"

using namespace llvm;

namespace reconfigure::dialect {
namespace {

bool hasArithmetic(const Formula &F) {
  return F.kind() == Formula::Add || F.kind() == Formula::Subtract ||
         F.kind() == Formula::Multiply || F.kind() == Formula::Negate ||
         any_of(F.operands(), hasArithmetic);
}

} // namespace

Objects::Objects(const Runtime &R) : R(R) {
  for (const Feature &F : R.Features)
    All[F.Name] = {F, R.Prefix + F.Name, /*Read=*/true};
}

void Objects::add(StringRef Name) {
  if (All.contains(Name))
    return;
  // A DIMACS name need not be an identifier.
  bool Plain = all_of(Name, [](char C) { return isAlnum(C) || C == '_'; });
  All[Name.str()] = {R.Model ? R.Model->lookup(Name) : Feature{Name.str()},
                     Plain ? "reconfigure_cfg_" + Name.str()
                           : "reconfigure_cfg" + utostr(All.size())};
}

std::string Objects::print(const Formula &F) const {
  // Conditions compute in 64 bits, as the preprocessor does.
  return F
      .substitute([&](StringRef Name) {
        auto It = All.find(Name);
        return Formula::name(It == All.end() ? Name : It->second.Name);
      })
      .str(hasArithmetic(F) ? "(reconfigure_long)" : "");
}

Formula Objects::share(const Formula &F, std::vector<std::string> &Statements) {
  constexpr uint64_t LongestRepeated = 16;
  if (F.size() <= LongestRepeated ||
      (F.kind() != Formula::Not && F.kind() != Formula::And &&
       F.kind() != Formula::Or))
    return F;
  if (auto It = Parts.find(F.identity()); It != Parts.end())
    return It->second;
  std::vector<Formula> Operands;
  for (const Formula &Operand : F.operands())
    Operands.push_back(share(Operand, Statements));
  std::string Part = "reconfigure_part[" + utostr(Parts.size()) + "]";
  Statements.push_back(Part + " = !!(" +
                       print(Formula::make(F.kind(), std::move(Operands))) +
                       ");");
  return Parts[F.identity()] = Formula::name(Part);
}

std::string Objects::print(const Formula &F,
                           std::vector<std::string> &Statements) {
  constexpr uint64_t LongestInline = 2000;
  return print(F.size() <= LongestInline ? F : share(F, Statements));
}

std::string Objects::declareParts() const {
  return Parts.empty()
             ? ""
             : "static char reconfigure_part[" + utostr(Parts.size()) + "];\n";
}

bool isWide(const Feature &F) {
  return !isInt<32>(F.Low) || !isInt<32>(F.High);
}

std::string literal(int64_t Value) {
  return Value == INT64_MIN ? "(" + itostr(Value + 1) + " - 1)" : itostr(Value);
}

std::string literal(StringRef Text) {
  // C89 promises no longer string.
  constexpr size_t MaxLength = 500;
  std::string Out = "\"";
  for (unsigned char C : Text.take_front(MaxLength)) {
    // A question mark could start a trigraph.
    if (C == '"' || C == '\\' || C == '?')
      Out += '\\';
    if (isPrint(C))
      Out += C;
    else
      raw_string_ostream(Out) << format("\\%03o", C);
  }
  return Out + (Text.size() > MaxLength ? "...\"" : "\"");
}

void pushWarnings(ArrayRef<StringRef> Flags, raw_ostream &OS) {
  OS << "#pragma GCC diagnostic push\n";
  // The first two let each compiler pass over the other's flags.
  const StringRef Unknown[] = {"pragmas", "unknown-warning-option"};
  for (ArrayRef<StringRef> List : {ArrayRef(Unknown), Flags})
    for (StringRef Flag : List)
      OS << "#pragma GCC diagnostic ignored \"-W" << Flag << "\"\n";
}

std::vector<std::vector<const Constraint *>>
linkedConstraints(ArrayRef<Constraint> Constraints,
                  function_ref<bool(StringRef)> Links) {
  IntEqClasses Classes(Constraints.size());
  StringMap<unsigned> FirstUser;
  std::vector<unsigned> Linked;
  for (unsigned I = 0; I < Constraints.size(); ++I)
    for (const std::string &Name : Constraints[I].Condition.names()) {
      if (!Links(Name))
        continue;
      Classes.join(I, FirstUser.try_emplace(Name, I).first->second);
      if (Linked.empty() || Linked.back() != I)
        Linked.push_back(I);
    }
  Classes.compress();
  std::vector<std::vector<const Constraint *>> Groups(Classes.getNumClasses());
  for (unsigned I : Linked)
    Groups[Classes[I]].push_back(&Constraints[I]);
  erase_if(Groups, [](const auto &Group) { return Group.empty(); });
  return Groups;
}

} // namespace reconfigure::dialect
