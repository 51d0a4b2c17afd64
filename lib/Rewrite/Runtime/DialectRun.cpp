//===- DialectRun.cpp - Choosing the configuration from RECONFIGURE -------===//
//
// The whole runtime precedes the program, out of reach of its macros. It calls
// the C library only to read a file or to refuse, and then by asm labels, so
// the program may declare those functions as it likes. With a list in
// RECONFIGURE, it leaves no trace in the heap, errno or stdio.
//
//===----------------------------------------------------------------------===//

#include "Runtime/DialectParts.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure::dialect {
namespace {

constexpr StringLiteral Library =
    R"c(extern char **reconfigure_environ __asm__("environ");
void *reconfigure_open(const char *, const char *) __asm__("fopen");
int reconfigure_get(void *) __asm__("fgetc"), reconfigure_bad(void *) __asm__("ferror");
int reconfigure_close(void *) __asm__("fclose");
void reconfigure_exit(int) __asm__("_Exit") __attribute__((__noreturn__));
)c";

constexpr StringLiteral UnixWriter =
    R"c(long reconfigure_write(int, const void *, int) __asm__("writev");
)c";

constexpr StringLiteral NewlibWriter =
    R"c(int reconfigure_put(int, const void *, __SIZE_TYPE__) __asm__("write");
#define reconfigure_write(to, part, count) for (i = 0; i < count; i++) reconfigure_put(to, part[i].text, part[i].size)
)c";

constexpr StringLiteral Refuser =
    R"c(static void reconfigure_refuse(const char *why, const char *what) {
  struct { const char *text; __SIZE_TYPE__ size; } part[4] = {{"RECONFIGURE: ", 0}, {0, 0}, {0, 0}, {"\n", 0}};
  int i;
  part[1].text = why, part[2].text = what;
  for (i = 0; i < 4; i++)
    while (part[i].text[part[i].size]) part[i].size++;
  reconfigure_write(2, part, 4);
  reconfigure_exit(125);
}
)c";

// The table is sorted, and ends in an entry that is no feature. An item has
// room for "_MODULE" after it.
constexpr StringLiteral Parser =
    R"c(/* One item: NAME, NAME=3, NAME=0x1f, NAME=y, NAME=n, or NAME=m for NAME_MODULE. */
static void reconfigure_set(char *name, int cut, int file) {
  const struct reconfigure_feature *f = 0;
  const char *a, *b, *text = "y";
  char *end = name;
  int low = 0, high = sizeof reconfigure_features / sizeof *f - 1, sign = 1, base = 10, digit;
  reconfigure_long n = 0;
  while (*end && *end != '=') end++;
  if (*end) *end = 0, text = end + 1;
  if (*text == 'm' && !text[1])
    for (a = "_MODULE", text = "y"; (*end++ = *a++) != 0;) {}
  while (low < high) {
    f = &reconfigure_features[(low + high) / 2];
    for (a = name, b = f->name; *a && *a == *b; a++) b++;
    if (*a == *b) break;
    if ((*a & 255) < (*b & 255)) high = (low + high) / 2; else low = (low + high) / 2 + 1;
  }
  if (low == high) {
    if (!file) reconfigure_refuse("no such feature: ", name);
    return;
  }
  if ((*text == 'y' || *text == 'n') && !text[1]) text = *text == 'y' ? "1" : "0";
  if (*text == '-') sign = -1, text++;
  if (file && f->hex) base = 16;
  if (*text == '0' && (text[1] | 32) == 'x') base = 16, text += 2;
  do {
    digit = *text > '9' ? ((*text | 32) < 'a' ? -1 : (*text | 32) - 'a' + 10) : *text - '0';
    cut = cut || digit < 0 || digit >= base || __builtin_mul_overflow(n, base, &n) ||
          __builtin_add_overflow(n, sign * digit, &n);
  } while (!cut && *++text);
  if (cut || n < f->low || n > f->high) reconfigure_refuse("bad value for ", name);
  if (f->low != (int)f->low || f->high != (int)f->high) *(reconfigure_long *)f->object = n;
  else *(int *)f->object = (int)n;
}
)c";

constexpr StringLiteral Chooser =
    R"c(/* The value of a choice, STORE=file, is the feature STORE_file. */
static void reconfigure_choose(char *name, int cut, int file) {
  const char *const *choice, *a;
  char *b;
  for (choice = reconfigure_choices; *choice; choice++) {
    for (a = *choice, b = name; *a && *a == *b; a++) b++;
    if (!*a && *b == '=')
      for (; *b; b++)
        if ((*b < '0' || *b > '9') && ((*b | 32) < 'a' || (*b | 32) > 'z')) *b = '_';
  }
  reconfigure_set(name, cut, file);
}
#define reconfigure_set reconfigure_choose
)c";

constexpr StringLiteral ListReader =
    R"c(/* A list with commas, or @FILE with one item a line. */
static void reconfigure_read(const char *text) {
  char item[reconfigure_room + 8];
  void *file = 0;
  int c, size = 0, kept = 0, cut = 0;
  if (*text == '@' && !(file = reconfigure_open(++text, "r"))) reconfigure_refuse("cannot read ", text);
  do {
    c = file ? reconfigure_get(file) : *text ? *text++ & 255 : -1;
    if (file && (!c || reconfigure_bad(file))) reconfigure_refuse("not a text file: ", text);
    if (c < 0 || c == (file ? '\n' : ',')) {
      item[kept] = 0;
      if (kept) reconfigure_set(item, cut, !!file);
      size = kept = cut = 0;
    } else if (size == reconfigure_room) cut |= c > ' ';
    else if (size || (c > ' ' && c != 0xef && c != 0xbb && c != 0xbf)) {
      item[size++] = (char)c;
      if (c > ' ') kept = size;
    }
  } while (c >= 0);
  if (file) reconfigure_close(file);
}
)c";

// DPLL. Only models with names that are no features need it.
constexpr StringLiteral Search =
    R"c(/* Whether the open variables can satisfy the clauses. A 0 ends each, and another
   the list. is[v] says that v is true, and is[-v] that it is false. The trail
   holds each value that was set, after a 0 if it was a guess. */
static int reconfigure_solve(const int *clauses, char *is, int *trail) {
  int top = 0;
  for (;;) {
    const int *at;
    int before = top, guess = 0, conflict = 0;
    for (at = clauses; *at && !conflict; at++) {
      int met = 0, left = 0, last = 0;
      for (; *at; at++)
        if (is[*at]) met = 1; else if (!is[-*at]) left++, last = *at;
      if (met) continue;
      if (!left) conflict = 1;
      else if (left == 1) is[trail[top++] = last] = 1;
      else if (!guess) guess = last;
    }
    if (conflict) {
      while (top && trail[top - 1]) is[trail[--top]] = 0;
      if (!top) return 0;
      is[trail[top - 1] = -trail[top]] = 1;
    } else if (top == before) {
      if (!guess) return 1;
      trail[top++] = 0;
      is[trail[top++] = guess] = 1;
    }
  }
}
)c";

// Priorities up to 100 are reserved, so this precedes the program's own
// constructors. The sanitizers start at 1.
constexpr StringLiteral Start =
    R"c(__attribute__((__constructor__(2))) static void reconfigure_start(void) {
  char **entry;
  for (entry = reconfigure_environ; entry && *entry; entry++) {
    const char *text = *entry, *key = "RECONFIGURE=";
    while (*key && *key == *text) key++, text++;
    if (!*key) { reconfigure_read(text); break; }
  }
)c";

class Writer {
public:
  Writer(const Runtime &R, raw_ostream &OS) : R(R), Names(R), OS(OS) {
    if (R.Model) {
      Constraints = R.Model->Constraints;
      for (const auto &[Name, F] : R.Model->Features)
        Names.add(Name);
    }
    for (const Refusal &Refused : R.Refusals)
      for (const std::string &Name : Refused.When.names())
        Names.add(Name);
  }

  void write() {
    OS << "/* RECONFIGURE=A,B,LEVEL=3 or RECONFIGURE=@.config chooses the "
          "configuration. */\n";
    std::vector<StringRef> Quiet = {"prio-ctor-dtor"};
    if (!Constraints.empty() || !R.Refusals.empty())
      append_range(Quiet, ConditionWarnings);
    pushWarnings(Quiet, OS);
    OS << LongTypedef;
    features();
    OS << Library << (R.BareMetal ? NewlibWriter : UnixWriter) << Refuser
       << Parser;
    choices();
    OS << ListReader;
    plainConstraints();
    searchedConstraints();
    refusals();
    OS << Names.declareParts();
    start();
    OS << PopWarnings;
  }

private:
  bool isFree(StringRef Name) const { return !Names.all().contains(Name); }

  void features() {
    // A value needs at most 21 characters, unless it has leading zeros.
    size_t Longest = 80;
    for (const auto &[Name, O] : Names.all()) {
      OS << (R.Shared && O.Read ? "" : "static ") << typeOf(O.Values) << ' '
         << O.Name;
      if (O.Values.Low || R.Shared)
        OS << " = " << literal(O.Values.Low);
      OS << ";\n";
      Longest = std::max(Longest, Name.size() + 32);
    }
    OS << "static const struct reconfigure_feature { const char *name; void "
          "*object; reconfigure_long low, high; int hex; }\n"
          "reconfigure_features[] = {\n";
    for (const auto &[Name, O] : Names.all())
      OS << "  {" << literal(Name) << ", &" << O.Name << ", "
         << literal(O.Values.Low) << ", " << literal(O.Values.High) << ", "
         << (R.Model && R.Model->Hexadecimal.contains(Name)) << "},\n";
    OS << "  {\"\", 0, 0, 0, 0}};\nenum { reconfigure_room = " << Longest
       << " };\n";
  }

  void choices() {
    if (R.Choices.empty())
      return;
    OS << "static const char *const reconfigure_choices[] = {";
    for (const std::string &Name : R.Choices)
      OS << literal(Name) << ", ";
    OS << "0};\n" << Chooser;
  }

  void refuse(const Twine &When, StringRef Why, StringRef What) {
    Statements.push_back(("if (" + When + ") reconfigure_refuse(" +
                          literal(Why) + ", " + literal(What) + ");")
                             .str());
  }

  void plainConstraints() {
    constexpr size_t MaxQuoted = 120;
    for (const Constraint &C : Constraints) {
      if (any_of(C.Condition.names(), [&](StringRef N) { return isFree(N); }))
        continue;
      std::string Text = C.Condition.str();
      refuse(Names.print(!C.Condition), "invalid: it breaks ",
             Text.size() <= MaxQuoted ? Text : C.Origin);
    }
  }

  /// Groups that share no free name are searched apart, so that a conflict in
  /// one does not try every guess of another.
  void searchedConstraints() {
    auto Free = [&](StringRef Name) { return isFree(Name); };
    std::string Table;
    size_t Offset = 0;
    int Variables = 0, Largest = 0;
    for (const auto &Group : linkedConstraints(Constraints, Free)) {
      Clauses C = toClauses(Group, Free);
      for (const auto &[Variable, Condition] : C.Known) {
        std::string V = itostr(Variables + Variable);
        Statements.push_back("reconfigure_is[(" + Names.print(Condition) +
                             ") ? " + V + " : -" + V + "] = 1;");
      }
      refuse("!reconfigure_solve(reconfigure_clauses + " + Twine(Offset) +
                 ", reconfigure_is, reconfigure_trail)",
             Group.size() == 1
                 ? "invalid: it breaks "
                 : "invalid: it breaks the constraints linked with ",
             Group.front()->Origin);
      for (const std::vector<int> &Clause : C.List) {
        // A repeated literal would hide a unit clause.
        for (int L : std::set<int>(Clause.begin(), Clause.end())) {
          Table += itostr(L < 0 ? L - Variables : L + Variables) + ",";
          ++Offset;
        }
        Table += "0,\n";
        ++Offset;
      }
      Table += "0,\n";
      ++Offset;
      Variables += C.Variables;
      Largest = std::max(Largest, C.Variables);
    }
    if (Table.empty())
      return;
    OS << "static const int reconfigure_clauses[] = {\n"
       << Table << "};\nstatic int reconfigure_trail[" << 2 * Largest << "];\n"
       << "static char reconfigure_truth[" << 2 * Variables + 1
       << "], *const reconfigure_is = reconfigure_truth + " << Variables
       << ";\n"
       << Search;
  }

  void refusals() {
    for (auto [I, Refused] : enumerate(R.Refusals)) {
      if (Refused.When.isFalse())
        continue;
      std::string When = Names.print(Refused.When, Statements);
      if (!Refused.UnlessLinked.empty()) {
        std::string Weak = "reconfigure_weak" + utostr(I);
        OS << "void " << Weak << "(void) __asm__("
           << literal(Refused.UnlessLinked) << ") __attribute__((__weak__));\n";
        When = "!" + Weak + " && (" + When + ")";
      }
      refuse(When, Refused.Reason, "");
    }
  }

  void start() {
    // Optimizers are slow on one function with thousands of branches.
    constexpr size_t PerFunction = 128;
    if (Statements.size() > PerFunction) {
      std::vector<std::string> Calls;
      for (size_t I = 0; I < Statements.size(); I += PerFunction) {
        std::string Name = "reconfigure_check" + utostr(Calls.size());
        OS << "__attribute__((__noinline__)) static void " << Name
           << "(void) {\n";
        body(ArrayRef(Statements).drop_front(I).take_front(PerFunction));
        Calls.push_back(Name + "();");
      }
      Statements = std::move(Calls);
    }
    for (const std::string &Startup : R.Startups) {
      OS << (R.Shared ? "" : "static ") << "void " << Startup << "(void);\n";
      Statements.push_back(Startup + "();");
    }
    bool Inherits = R.StartsPrograms && !Names.all().empty();
    if (Inherits)
      writeInheritance(Names, OS);
    OS << Start;
    if (Inherits)
      OS << "  if (!reconfigure_inherit(entry && *entry)) {\n";
    for (const std::string &Item : R.Preset)
      OS << "  if (!entry || !*entry) reconfigure_read(" << literal(Item)
         << ");\n";
    if (Inherits)
      OS << "  }\n";
    body(Statements);
  }

  void body(ArrayRef<std::string> Lines) {
    for (const std::string &Line : Lines)
      OS << "  " << Line << '\n';
    OS << "}\n";
  }

  const Runtime &R;
  Objects Names;
  raw_ostream &OS;
  ArrayRef<Constraint> Constraints;
  /// What runs after RECONFIGURE has been read.
  std::vector<std::string> Statements;
};

} // namespace

void writeRunDialect(const Runtime &R, raw_ostream &OS) {
  Writer(R, OS).write();
}

} // namespace reconfigure::dialect
