# A libFuzzer program for each parser. The lit tests here give each a short run from the seeds in Inputs/.
# docs/testing.md shows a long run, guided by the libraries' coverage.

function(add_fuzzer name stage)
  add_executable(${name}Fuzzer ${name}Fuzzer.cpp)
  target_compile_options(${name}Fuzzer PRIVATE -fsanitize=fuzzer)
  target_link_options(${name}Fuzzer PRIVATE -fsanitize=fuzzer)
  target_link_libraries(${name}Fuzzer PRIVATE Reconfigure${stage})
  set_target_properties(${name}Fuzzer PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
endfunction()

add_fuzzer(Condition Logic)
add_fuzzer(Model Model)
add_fuzzer(ConfigHeader Model)
add_fuzzer(Settings Driver)
add_fuzzer(Database Driver)
