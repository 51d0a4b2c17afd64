cmake_minimum_required(VERSION 3.20)
project(logger C)

option(LOG_TIME "Put the time before each line" ON)
option(LOG_COLOR "Color each line by its level" ON)

add_executable(logger logger.c)
target_compile_definitions(logger PRIVATE $<$<BOOL:${LOG_TIME}>:LOG_TIME> $<$<BOOL:${LOG_COLOR}>:LOG_COLOR>)

find_package(ClangReconfigure REQUIRED)
target_reconfigure(logger feature=LOG_*)
