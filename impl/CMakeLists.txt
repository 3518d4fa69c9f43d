cmake_minimum_required(VERSION 3.18)
project(arbordom LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
option(ARBORDOM_SANITIZE "Build with AddressSanitizer, UBSan, assertions, audits and warnings as errors" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

function(arbordom_module name)
  nanobind_add_module(${name} NOMINSIZE NB_SUPPRESS_WARNINGS ${ARGN})
  target_include_directories(${name} PRIVATE native)
  target_compile_options(${name} PRIVATE -Wall -Wextra -Wshadow)
  # Fused multiply-adds would make the refined set depend on the processor.
  target_compile_options(${name} PRIVATE -ffp-contract=off)
  # An update is many small calls, and GCC's default limit leaves them out of line in a module this large.
  target_compile_options(${name} PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=inline-unit-growth=200>)
  # thread_exit.cpp says why. Only Linux unwinds a thread that ends, and 32-bit ARM does it in another way.
  if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT CMAKE_SYSTEM_PROCESSOR MATCHES "^arm")
    target_sources(${name} PRIVATE native/bindings/thread_exit.cpp)
    target_link_options(${name} PRIVATE LINKER:--wrap=__gxx_personality_v0)
  endif()
  if(ARBORDOM_SANITIZE)
    set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_options(${name} PRIVATE ${sanitizers} -Werror -O1 -g -D_GLIBCXX_ASSERTIONS -DARBORDOM_CHECKED)
    target_link_options(${name} PRIVATE ${sanitizers})
  endif()
  install(TARGETS ${name} LIBRARY DESTINATION arbordom)
endfunction()

arbordom_module(_native
  native/bindings/native_module.cpp
  native/bindings/engine_bindings.cpp
  native/bindings/keeper_bindings.cpp
  native/bindings/packing_bindings.cpp)
arbordom_module(_scan native/bindings/scan_module.cpp)
