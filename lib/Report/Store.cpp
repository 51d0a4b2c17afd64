//===- Store.cpp - A unit's result, whole ---------------------------------===//
//
// A structure is the array of its fields, so a field that is added to one of
// them stops the build here until fields() lists it. A formula is an index into
// one table, in which operands come before their users:
//
//   {"version": 1, "formulas": [[1, "NET"], [2, 0]], "unit": ["net.c", ...]}
//
//===----------------------------------------------------------------------===//

#include "Sources.h"
#include "reconfigure/Report/Json.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure {
namespace {

/// Raise this when a field changes its meaning or its place.
constexpr int64_t StoreVersion = 1;

#define FIELDS(Type, ...)                                                      \
  auto fields(Type &Object) {                                                  \
    auto &[__VA_ARGS__] = Object;                                              \
    return std::tie(__VA_ARGS__);                                              \
  }
FIELDS(Place, File, Line, Column)
FIELDS(Feature, Name, Boolean, Low, High)
FIELDS(Step, Where, Message)
FIELDS(Caveat, Where, Message)
FIELDS(Finding, Where, Level, Check, Message, Condition, Exact, Witness,
       Confirmed, Analyzer, Path, Unit, Fingerprint, Known)
FIELDS(RegionInfo, File, FirstLine, LastLine, Presence, Reached, Varies)
FIELDS(MacroInfo, Name, Varies, Reason, FirstTest)
FIELDS(FunctionInfo, Name, File, FirstLine, LastLine, Presence, Features,
       Callees)
FIELDS(UnitStats, Parses, SolverCalls, SourceBytes, OutputBytes)
FIELDS(SymbolDefinition, When, LinkName, Weak, Where)
FIELDS(Symbol, Name, Definitions, Used, FirstUse, Referenced, System)
FIELDS(SharedRecord, Key, Seen, Exact, Layout, Where)
FIELDS(UnitResult, File, Output, Status, Failure, Features, Presence, Uncovered,
       Broken, Findings, Caveats, Unanalyzed, Text, Renamed, FeaturePrefix,
       Startup, HoldsForcedIncludes, Symbols, Records, Regions, Macros,
       Functions, Inputs, Stats)
#undef FIELDS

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

class Encoder {
public:
  json::Array Formulas;

  template <Scalar T> json::Value encode(T Value) { return int64_t(Value); }
  json::Value encode(const std::string &Text) {
    return json::isUTF8(Text) ? json::Value(Text) : json::Array{toHex(Text)};
  }
  template <Container T> json::Value encode(const T &Items) {
    json::Array Out;
    for (const auto &Item : Items)
      Out.push_back(encode(Item));
    return Out;
  }
  template <Structure T> json::Value encode(const T &Object) {
    json::Array Out;
    std::apply([&](const auto &...F) { (Out.push_back(encode(F)), ...); },
               fields(const_cast<T &>(Object)));
    return Out;
  }
  json::Value encode(const Formula &F) {
    if (auto It = Indices.find(F.identity()); It != Indices.end())
      return It->second;
    json::Array Node{encode(F.kind())};
    if (F.kind() == Formula::Number)
      Node.push_back(F.value());
    else if (F.kind() == Formula::Name)
      Node.push_back(encode(F.name().str()));
    else
      for (const Formula &Operand : F.operands())
        Node.push_back(encode(Operand));
    Formulas.push_back(std::move(Node));
    return Indices[F.identity()] = Formulas.size() - 1;
  }

private:
  DenseMap<const void *, int64_t> Indices;
};

class Decoder {
public:
  bool addFormula(const json::Value &In) {
    const json::Array *Node = In.getAsArray();
    Formula::Kind K;
    if (!Node || Node->size() < 2 || !decode(Node->front(), K))
      return false;
    if (K == Formula::Number || K == Formula::Name) {
      int64_t Value = 0;
      std::string Name;
      if (K == Formula::Name ? !decode(Node->back(), Name)
                             : !decode(Node->back(), Value))
        return false;
      Formulas.push_back(K == Formula::Name ? Formula::name(Name)
                                            : Formula::number(Value));
      return true;
    }
    std::vector<Formula> Operands;
    for (const json::Value &Operand : drop_begin(*Node))
      if (!decode(Operand, Operands.emplace_back()))
        return false;
    size_t Arity = K == Formula::Not || K == Formula::Negate ? 1 : 2;
    if (K != Formula::And && K != Formula::Or && Operands.size() != Arity)
      return false;
    Formulas.push_back(Formula::make(K, std::move(Operands)));
    return true;
  }

  template <Scalar T> bool decode(const json::Value &In, T &Out) {
    std::optional<int64_t> Value = In.getAsInteger();
    Out = T(Value.value_or(0));
    return Value && int64_t(Out) == *Value && inRange(Out);
  }
  bool decode(const json::Value &In, std::string &Out) {
    if (std::optional<StringRef> Text = In.getAsString()) {
      Out = *Text;
      return true;
    }
    const json::Array *Hex = In.getAsArray();
    return Hex && Hex->size() == 1 && Hex->front().getAsString() &&
           tryGetFromHex(*Hex->front().getAsString(), Out);
  }
  template <Container T> bool decode(const json::Value &In, T &Out) {
    const json::Array *Items = In.getAsArray();
    return Items && all_of(*Items, [&](const json::Value &Item) {
             typename Element<T>::Type Value{};
             bool Read = decode(Item, Value);
             Out.insert(Out.end(), std::move(Value));
             return Read;
           });
  }
  template <Structure T> bool decode(const json::Value &In, T &Out) {
    const json::Array *Items = In.getAsArray();
    size_t I = 0;
    return std::apply(
        [&](auto &...F) {
          return Items && Items->size() == sizeof...(F) &&
                 (decode((*Items)[I++], F) && ...);
        },
        fields(Out));
  }
  bool decode(const json::Value &In, Formula &Out) {
    size_t Index;
    if (!decode(In, Index) || Index >= Formulas.size())
      return false;
    Out = Formulas[Index];
    return true;
  }

private:
  static bool inRange(std::integral auto) { return true; }
  static bool inRange(Severity S) { return S <= Severity::Error; }
  static bool inRange(UnitStatus S) { return S <= UnitStatus::Failed; }
  static bool inRange(Formula::Kind K) { return K <= Formula::Multiply; }

  std::vector<Formula> Formulas;
};

} // namespace

std::string storeUnit(const UnitResult &Unit) {
  Encoder E;
  json::Object Out{{"version", StoreVersion}};
  Out["unit"] = E.encode(Unit);
  Out["formulas"] = std::move(E.Formulas);
  std::string Text;
  raw_string_ostream(Text) << json::Value(std::move(Out)) << '\n';
  return Text;
}

Expected<UnitResult> loadUnit(StringRef Text) {
  Expected<json::Value> Value = parseJson(Text);
  if (!Value)
    return createStringError("damaged result: " + toString(Value.takeError()));
  const json::Object *In = Value->getAsObject();
  if (!In || In->getInteger("version") != StoreVersion)
    return createStringError("not a result of this version");
  const json::Array *Formulas = In->getArray("formulas");
  Decoder D;
  UnitResult Unit;
  if (!Formulas || !In->get("unit") ||
      !all_of(*Formulas,
              [&](const json::Value &Node) { return D.addFormula(Node); }) ||
      !D.decode(*In->get("unit"), Unit))
    return createStringError("damaged result");
  return Unit;
}

} // namespace reconfigure
