//===- LayoutTables.h - Sizes and offsets at run time -----------*- C++ -*-===//
//
// A record that is laid out at run time has a table, which start-up code fills
// as the compiler would have laid out the chosen variant:
//
//     static long node_layout_1[4];             size, alignment, name, weight
//     if (cfg_A) node_layout_1[2] = reconfigure_place(&r, 64, 64, 64, 0, 0) /
//     8;
//
// A number that is the same throughout its context needs no table.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_RUNTIME_LAYOUTTABLES_H
#define RECONFIGURE_LIB_REWRITE_RUNTIME_LAYOUTTABLES_H

#include "Copies/KnownLayouts.h"
#include "Core/Context.h"
#include "Core/Guards.h"
#include "Core/UnitIndex.h"
#include "Runtime/Startup.h"

namespace reconfigure::rewriting {

class LayoutTables {
public:
  LayoutTables(const UnitIndex &Index, Domain &Configs, KnownLayouts &Known,
               GuardWriter &Guards, NameAllocator &Names, StartupCode &Startup,
               SideOutput &Side, Journal &Log)
      : Index(Index), Configs(Configs), Known(Known), Guards(Guards),
        Names(Names), Startup(Startup), Side(Side), Log(Log) {}

  /// The value of a number, if it has just one in \p When.
  std::optional<uint64_t> constant(const Tag *Of, LayoutNumber Which,
                                   Cond When);
  /// Whether the record takes just \p Storage throughout \p When, so that C can
  /// copy it, and step over it.
  bool fillsStorage(const Tag *Of, const MemberStorage &Storage, Cond When);
  /// C for a number, as a signed operand. Where C needs a constant, this asks
  /// for a split by its value.
  Result<std::string> number(const Tag *Of, LayoutNumber Which,
                             const Context &Ctx);
  /// Likewise for the size of a type whose arrays have known lengths.
  Result<std::string> size(const Type *Ty, const Context &Ctx);
  /// Puts `reconfigure_move` and its kin into the preamble.
  void requireHelpers();

private:
  struct Table {
    llvm::StringRef Name;
    /// Each number's index, and where it is there.
    std::map<LayoutNumber, std::pair<size_t, Cond>> Entries;
    /// The size of some member is not known.
    bool Incomplete = false;

    /// C for the entry, which is added if need be.
    std::string add(LayoutNumber Which, Cond When);
  };
  const Table &table(const Tag *Of);
  std::string entry(const Tag *Of, LayoutNumber Which);
  std::string placeMember(const MemberForm &Form, Table &In);

  const UnitIndex &Index;
  Domain &Configs;
  KnownLayouts &Known;
  GuardWriter &Guards;
  NameAllocator &Names;
  StartupCode &Startup;
  SideOutput &Side;
  Journal &Log;
  std::map<const Tag *, Table> Tables;
  bool HasHelpers = false;
};

} // namespace reconfigure::rewriting

#endif
