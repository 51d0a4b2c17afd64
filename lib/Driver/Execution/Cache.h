//===- Cache.h - Results kept between runs ----------------------*- C++ -*-===//
//
// One file for each entry in the --cache folder. Each build of this program
// sees only its own entries. A file's time says when it was last used.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_EXECUTION_CACHE_H
#define RECONFIGURE_LIB_DRIVER_EXECUTION_CACHE_H

#include "Execution/Stored.h"

namespace reconfigure {

/// Differs between any two builds of this program.
std::string toolKey();

/// ~/.cache/clang-reconfigure, or as XDG_CACHE_HOME says. Empty without a home.
std::string defaultCacheFolder();

class UnitCache {
public:
  explicit UnitCache(const Options &Opts) : Opts(Opts) {}

  bool enabled() const { return !Opts.Cache.empty() && !Unwritable; }
  std::optional<StoredUnit> read(llvm::StringRef Key) const;
  /// If the folder cannot be written, warns once and turns the cache off.
  void write(const StoredUnit &Entry);
  /// If this run has made the cache too large, removes the entries that were
  /// used longest ago.
  void trim();

  /// Tells whether an entry is still up to date.
  InputStamps Stamps;

private:
  const Options &Opts;
  bool Unwritable = false, Grown = false;
};

} // namespace reconfigure

#endif
