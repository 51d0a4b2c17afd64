//===- Store.cpp - A unit's result, whole ---------------------------------===//
//
// A structure is its fields in order, so a field that is added to one of
// them stops the build here until fields() lists it. Numbers are LEB128. A
// formula is an index into a table, in which operands come before their users.
// A string is spelt out once, and then given by its number.
//
//   version, formulas..., EndOfFormulas, the unit
//
//===----------------------------------------------------------------------===//

#include "reconfigure/Report/Store.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/Support/LEB128.h"

using namespace llvm;

namespace reconfigure {
namespace {

/// Raise this when a field changes its meaning or its place.
constexpr int64_t StoreVersion = 2;
constexpr int64_t EndOfFormulas = -1;

#define FIELDS(Type, ...)                                                      \
  auto fields(Type &Object) {                                                  \
    auto &[__VA_ARGS__] = Object;                                              \
    return std::tie(__VA_ARGS__);                                              \
  }
FIELDS(Place, File, Line, Column)
FIELDS(Feature, Name, Boolean, Low, High)
FIELDS(Constraint, Condition, Origin)
FIELDS(Step, Where, Message)
FIELDS(Caveat, Where, Message)
FIELDS(RegionInfo, File, FirstLine, LastLine, Presence, Reached, Varies)
FIELDS(MacroInfo, Name, Varies, Reason, FirstTest)
FIELDS(FunctionInfo, Name, File, FirstLine, LastLine, Presence, Features,
       Callees)
FIELDS(UnitStats, Parses, SolverCalls, SourceBytes, OutputBytes)
FIELDS(SymbolDefinition, When, LinkName, Weak, Where)
FIELDS(Symbol, Name, Definitions, Used, FirstUse, Referenced, System, Imports,
       Weak, Function, InAssembly, Labelled, PerThread, Header, Users)
FIELDS(SectionEntry, Section, Name, Where, Optional, Named, External)
FIELDS(MemberStorage, Name, Size, Alignment, Line, OtherNames)
FIELDS(SharedRecord, Key, Seen, Exact, Layout, Where, Choices, Rooms, Planned,
       TooMany, Routes)
FIELDS(UnitResult, File, Output, Status, Failure, Features, Presence, Uncovered,
       Broken, Assumed, Findings, Caveats, Unanalyzed, Text, Renamed,
       FeaturePrefix, Startup, HoldsForcedIncludes, Symbols, Records, Regions,
       Macros, Functions, Inputs, Stats, Directory, CutShort, Entries)
#undef FIELDS

auto fields(Finding &F) {
  // Only a report's findings have the last, so the format does without it.
  auto &[Where, Level, Check, Message, Condition, Exact, Witness, Confirmed,
         Analyzer, Path, Unit, Fingerprint, Known, Reproduce, Test, Output] = F;
  return std::tie(Where, Level, Check, Message, Condition, Exact, Witness,
                  Confirmed, Analyzer, Path, Unit, Fingerprint, Known);
}

template <class A, class B> auto fields(std::pair<A, B> &Pair) {
  return std::tie(Pair.first, Pair.second);
}

template <class T>
concept Scalar = std::is_integral_v<T> || std::is_enum_v<T>;
template <class T>
concept Structure = requires(T &Object) { fields(Object); };
template <class T>
concept Container = requires(T &Items) { Items.begin(); };

template <class T> struct Element {
  using Type = typename T::value_type;
};
template <class Key, class Value, class Order>
struct Element<std::map<Key, Value, Order>> {
  using Type = std::pair<Key, Value>;
};

/// What it is given must outlive it.
class ByteWriter {
public:
  std::string Bytes;

  template <Scalar T> void put(T Value) {
    uint8_t Buffer[10];
    Bytes.append(reinterpret_cast<char *>(Buffer),
                 encodeSLEB128(int64_t(Value), Buffer));
  }
  void put(StringRef Text) {
    auto [It, New] = Strings.try_emplace(Text, Strings.size());
    put(New ? ~int64_t(Text.size()) : It->second);
    if (New)
      Bytes += Text;
  }

private:
  DenseMap<StringRef, int64_t> Strings;
};

class Encoder {
public:
  ByteWriter Formulas, Unit;

  template <Scalar T> void encode(T Value) { Unit.put(Value); }
  void encode(const std::string &Text) { Unit.put(Text); }
  void encode(const Formula &F) { Unit.put(index(F)); }
  template <Container T> void encode(const T &Items) {
    Unit.put(Items.size());
    for (const auto &Item : Items)
      encode(Item);
  }
  template <Structure T> void encode(const T &Object) {
    std::apply([&](const auto &...F) { (encode(F), ...); },
               fields(const_cast<T &>(Object)));
  }

private:
  int64_t index(const Formula &F) {
    if (auto It = Indices.find(F.identity()); It != Indices.end())
      return It->second;
    SmallVector<int64_t> Operands;
    for (const Formula &Operand : F.operands())
      Operands.push_back(index(Operand));
    Formulas.put(F.kind());
    if (F.kind() == Formula::Name)
      Formulas.put(F.name());
    else
      Formulas.put(F.kind() == Formula::Number ? F.value()
                                               : int64_t(Operands.size()));
    for (int64_t Operand : Operands)
      Formulas.put(Operand);
    return Indices.try_emplace(F.identity(), Indices.size()).first->second;
  }

  DenseMap<const void *, int64_t> Indices;
};

class Decoder {
public:
  explicit Decoder(StringRef Bytes) : Rest(Bytes) {}

  bool atEnd() const { return Rest.empty(); }

  bool readFormulas() {
    for (int64_t Kind = 0; decode(Kind);) {
      if (Kind == EndOfFormulas) {
        Strings.clear();
        return true;
      }
      if (Kind < 0 || Kind > Formula::Multiply ||
          !addFormula(Formula::Kind(Kind)))
        break;
    }
    return false;
  }

  template <Scalar T> bool decode(T &Out) {
    unsigned Size = 0;
    const char *Fault = nullptr;
    int64_t Value =
        decodeSLEB128(Rest.bytes_begin(), &Size, Rest.bytes_end(), &Fault);
    if (Fault)
      return false;
    Rest = Rest.drop_front(Size);
    Out = T(Value);
    return int64_t(Out) == Value && inRange(Out);
  }
  bool decode(std::string &Out) {
    int64_t Code = 0;
    if (!decode(Code) || (Code < 0 ? size_t(~Code) > Rest.size()
                                   : size_t(Code) >= Strings.size()))
      return false;
    Out =
        Code < 0 ? Strings.emplace_back(Rest.take_front(~Code)) : Strings[Code];
    Rest = Rest.drop_front(Code < 0 ? ~Code : 0);
    return true;
  }
  bool decode(Formula &Out) {
    size_t Index = 0;
    if (!decode(Index) || Index >= Formulas.size())
      return false;
    Out = Formulas[Index];
    return true;
  }
  template <Container T> bool decode(T &Out) {
    size_t Count = 0;
    if (!decode(Count))
      return false;
    while (Count--) {
      typename Element<T>::Type Value{};
      if (!decode(Value))
        return false;
      Out.insert(Out.end(), std::move(Value));
    }
    return true;
  }
  template <Structure T> bool decode(T &Out) {
    return std::apply([&](auto &...F) { return (decode(F) && ...); },
                      fields(Out));
  }

private:
  bool addFormula(Formula::Kind K) {
    int64_t Value = 0;
    std::string Name;
    std::vector<Formula> Operands;
    if (K == Formula::Name     ? !decode(Name)
        : K == Formula::Number ? !decode(Value)
                               : !decode(Operands))
      return false;
    size_t Arity = K <= Formula::Name ? 0 : K <= Formula::Negate ? 1 : 2;
    if (K != Formula::And && K != Formula::Or && Operands.size() != Arity)
      return false;
    Formulas.push_back(K == Formula::Name ? Formula::name(Name)
                       : K == Formula::Number
                           ? Formula::number(Value)
                           : Formula::make(K, std::move(Operands)));
    return true;
  }

  static bool inRange(std::integral auto) { return true; }
  static bool inRange(Severity S) { return S <= Severity::Error; }
  static bool inRange(UnitStatus S) { return S <= UnitStatus::Failed; }

  StringRef Rest;
  std::vector<StringRef> Strings;
  std::vector<Formula> Formulas;
};

} // namespace

std::string storeUnit(const UnitResult &Unit) {
  Encoder E;
  E.Formulas.put(StoreVersion);
  E.encode(Unit);
  E.Formulas.put(EndOfFormulas);
  return std::move(E.Formulas.Bytes) + E.Unit.Bytes;
}

Expected<UnitResult> loadUnit(StringRef Bytes) {
  Decoder D(Bytes);
  if (int64_t Version = 0; !D.decode(Version) || Version != StoreVersion)
    return createStringError("not a result of this version");
  UnitResult Unit;
  if (!D.readFormulas() || !D.decode(Unit) || !D.atEnd())
    return createStringError("damaged result");
  return Unit;
}

} // namespace reconfigure
