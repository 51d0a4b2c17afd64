#include "Execution/Trace.h"
#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/TimeProfiler.h"

using namespace llvm;

namespace reconfigure {

void Trace::start() {
  constexpr unsigned ShortestMicroseconds = 500;
  timeTraceProfilerInitialize(ShortestMicroseconds, "clang-reconfigure");
}

std::string Trace::stop() {
  SmallString<0> Text;
  raw_svector_ostream OS(Text);
  timeTraceProfilerWrite(OS);
  timeTraceProfilerCleanup();
  return std::string(Text);
}

void Trace::add(StringRef Recording) {
  auto Root = expectedToOptional(json::parse(Recording));
  json::Object *Whole = Root ? Root->getAsObject() : nullptr;
  json::Array *Recorded = Whole ? Whole->getArray("traceEvents") : nullptr;
  if (!Recorded)
    return;
  int64_t Start = Whole->getInteger("beginningOfTime").value_or(0);
  for (json::Value &Value : *Recorded) {
    json::Object *Event = Value.getAsObject();
    // Totals are of one recording alone.
    if (!Event || Event->getString("name").value_or("").starts_with("Total "))
      continue;
    (*Event)["ts"] = Start + Event->getInteger("ts").value_or(0);
    Events.push_back(std::move(Value));
  }
}

std::string Trace::str() const {
  json::Array Shifted = Events;
  auto TimeOf = [](const json::Value &Event) {
    return *Event.getAsObject()->getInteger("ts");
  };
  int64_t Start = Shifted.empty() ? 0 : TimeOf(Shifted.front());
  for (const json::Value &Event : Shifted)
    Start = std::min(Start, TimeOf(Event));
  for (json::Value &Event : Shifted)
    (*Event.getAsObject())["ts"] = TimeOf(Event) - Start;
  return formatv("{0}\n",
                 json::Value(json::Object{{"traceEvents", std::move(Shifted)},
                                          {"beginningOfTime", Start}}));
}

} // namespace reconfigure
