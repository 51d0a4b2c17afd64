cmake_minimum_required(VERSION 3.20)
project(board C ASM)

option(LOW_TICK "Give the tick a low priority" OFF)
option(WITH_CALLS "Handle system calls" OFF)
option(WITH_STATS "Count the system calls" OFF)

add_executable(board.elf boot.S main.c)
target_link_options(board.elf PRIVATE -specs=rdimon.specs -nostartfiles -T${CMAKE_SOURCE_DIR}/link.ld)
foreach(name LOW_TICK WITH_CALLS WITH_STATS)
  if(${name})
    target_compile_definitions(board.elf PRIVATE ${name})
  endif()
endforeach()
