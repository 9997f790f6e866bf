# SOURCE must not compile. Its first error must be the one that its first line expects, and g++ may
# say no more than fits on a screen.
set(most_lines 25)

file(STRINGS ${SOURCE} expected LIMIT_COUNT 1)
string(REPLACE "// Expect: " "" expected "${expected}")
list(TRANSFORM INCLUDES PREPEND -I)
if(PRELUDE)
    list(PREPEND PRELUDE -include)
endif()
set(ENV{LC_ALL} C)
execute_process(COMMAND ${COMPILER} -std=c++20 -fsyntax-only -DODELITH_COMPILED ${INCLUDES} ${PRELUDE}
                        ${SOURCE}
                ERROR_VARIABLE said)

string(REGEX MATCH "error: [^\n]*" first_error "${said}")
string(REGEX REPLACE "[^\n]" "" line_ends "${said}")
string(LENGTH "${line_ends}" lines)
if(NOT first_error MATCHES "odelith: .*${expected}")
    message(FATAL_ERROR "the first error lacks \"${expected}\":\n${said}")
elseif(COMPILER_ID STREQUAL GNU AND lines GREATER most_lines)
    message(FATAL_ERROR "the compiler gave ${lines} lines, more than ${most_lines}:\n${said}")
endif()
