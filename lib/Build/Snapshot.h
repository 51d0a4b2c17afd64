//===- Snapshot.h - What a build makes in one setting -----------*- C++ -*-===//
//
// A product is a file that the build makes, and its parts say how:
//
//   product                         parts
//   object     core.dir/peer.c.o    -DUSE_TLS  -I/@source/src  -O2
//   program    relay                main.c.o  libcore.a  -lm
//   generated  config.h             each line of its text
//
// Settings are configured in scratch folders. Paths name those by two marks, so
// that snapshots can be compared, and kept for another checkout.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_SNAPSHOT_H
#define RECONFIGURE_LIB_BUILD_SNAPSHOT_H

#include "BuildOption.h"
#include "Host/Shell.h"
#include <map>

namespace reconfigure::build {

constexpr llvm::StringLiteral SourceMark = "/@source", BuildMark = "/@build";

struct Product {
  enum Kind : uint8_t {
    Object,
    Program,
    SharedLibrary,
    Archive,
    PartialLink, ///< `ld -r`
    Copy,        ///< `strip -o`
    Generated,
    Removed, ///< A header of the source tree that the build takes away.
    Test     ///< Path is its name, and Outline a hash of its definition.
  };

  Kind What = Object;
  /// Absolute.
  std::string Path;
  /// Where its command runs, and the program that it runs.
  std::string Directory, Tool;
  /// An object's source: absolute, and as the command names it.
  std::string Source, Spelling;
  /// A generated file's conditional directives, one letter for each.
  std::string Outline;

  bool isTarget() const { return What >= Program && What <= Copy; }
  friend auto operator<=>(const Product &, const Product &) = default;
};

struct Part {
  enum Kind : uint8_t {
    Define,        ///< Name is the macro, and Value what follows -D.
    Undefine,      ///< Name and Value are the macro.
    IncludeFolder, ///< Name is the flag, such as -isystem.
    ForcedInclude,
    Input,   ///< Value is the path of another product.
    Library, ///< From outside the project. Value is -lm, or a path.
    Flag,    ///< Any other. Value is its separate argument, if it has one.
    Line,    ///< Value is the text, and Name that without its literals.
    Test     ///< Value is the expression of an #if or #elif.
  };

  Kind What = Flag;
  std::string Name, Value;
  /// In a generated file, how many conditional directives precede it.
  unsigned Section = 0;

  /// As a command line has it.
  std::vector<std::string> words() const;
  /// Whether it is a flag that changes the target or the language, or adds
  /// instrumentation. One program cannot have it in some configurations only.
  bool changesCompilation() const;
  friend auto operator<=>(const Part &, const Part &) = default;
};

struct Snapshot {
  std::map<Product, std::vector<Part>> Products;
  /// The generated files, as they were written.
  std::map<std::string, std::string> Texts;
  /// The options that the build system offers in this setting.
  std::vector<BuildOption> Options;
  /// The last lines of a step that failed after configuring, so that products
  /// may be missing.
  std::string Trouble;
  /// The makefile's $(CC).
  std::string Compiler;
  /// The build adds to the source tree, or changes it.
  bool WritesSources = false;
};

} // namespace reconfigure::build

#endif
